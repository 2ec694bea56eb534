"""Emissions by year. They may be far too many for one table, so they are written in parts."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from orgbalt_geo.common.arrays import Array, Ints, Words
from orgbalt_geo.outputs import catalogue
from orgbalt_geo.outputs.outcome import Annual
from orgbalt_geo.outputs.tables import escape_formula

if TYPE_CHECKING:
    import xarray as xr

ROWS_AT_ONCE = 250_000
CELLS_AT_ONCE = 2_000_000
KEYS_IN_CHUNK = 50
# The CF conventions take units from UDUNITS, which has no "CO2e". The long name says it instead.
CONVENTIONS, UNITS = "CF-1.11", "t yr-1"
IMPACT, IMPACT_DIMENSIONS = "impact_t_co2e", ("scenario", "year", "term")
MAX_TIME_YEAR = 2261  # xarray refuses a file with later dates, unless cftime is installed


def write_csv(annual: Annual, path: Path) -> None:
    """The rows of `annual.frame()`, under the same rules as every other CSV file."""
    used = annual.used_series()
    header = _line([*annual.keys, "year", "activity", "component", "t_co2e"]) + "\n"
    keys = [_line(key) for key in annual.keys.itertuples(index=False)]
    steps = [_line([year, *annual.series[n]]) for year in annual.years for n in used]
    is_ascii = all(text.isascii() for text in (header, *keys, *steps))
    keys_at_once = max(ROWS_AT_ONCE // len(steps), 1)
    with path.open("wb") as file:
        file.write(header.encode("utf-8" if is_ascii else "utf-8-sig"))
        for start in range(0, len(keys), keys_at_once):
            part = slice(start, start + keys_at_once)
            key, step = np.indices((len(keys[part]), len(steps))).reshape(2, -1)
            values = _decimals(annual.t_co2e[part][..., used].ravel() + 0.0)
            cells = pa.array(keys[part]).take(key), pa.array(steps).take(step), values
            lines = pa.ListArray.from_arrays(
                [0, len(key)], pc.binary_join_element_wise(*cells, ",")
            )
            file.write(pc.binary_join(lines, "\n")[0].as_buffer())
            file.write(b"\n")


def _line(cells: Iterable[object]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(map(escape_formula, cells))
    return line.getvalue().removesuffix("\r\n")


def _decimals(values: Array) -> pa.Array:
    """Whole numbers keep a decimal point, so that the column is never read as integers."""
    texts = pa.array(values, from_pandas=True).cast(pa.string()).fill_null("")
    is_whole = pc.ascii_is_decimal(pc.ascii_ltrim(texts, "-"))
    return pc.binary_join_element_wise(texts, pc.if_else(is_whole, ".0", ""), "")


class _Axes(NamedTuple):
    """The dimensions of annual.nc, and where each key and series lies along them."""

    labels: dict[str, Words | Ints]
    of_key: list[Ints]
    of_series: list[Ints]

    @property
    def shape(self) -> list[int]:
        return [len(labels) for labels in self.labels.values()]


def _axes(annual: Annual) -> _Axes:
    keys = annual.keys
    grouping = [name for name in keys if catalogue.column(name).kind != catalogue.ColumnKind.AXIS]
    if len(grouping) > 1 or not all(name.isidentifier() for name in grouping):
        keys = keys.drop(columns=grouping).assign(group=keys[grouping].agg(" | ".join, axis=1))
    series = pd.DataFrame(annual.series, columns=["activity", "component"])
    position = {name: pd.factorize(frame[name]) for frame in (keys, series) for name in frame}
    labels = {name: np.array(values, object) for name, (_, values) in position.items()}
    return _Axes(
        labels={name: labels[name] for name in keys} | {"year": np.array(annual.years)} | labels,
        of_key=[position[name][0] for name in keys],
        of_series=[position[name][0] for name in series],
    )


def _block(annual: Annual, axes: _Axes, start: int, stop: int) -> Array:
    """The values from `start` to `stop` along the first dimension."""
    first, *others = axes.of_key
    rows = np.flatnonzero((first >= start) & (first < stop))
    at = [position[rows, None, None] for position in (first - start, *others)]
    values = np.zeros([stop - start, *axes.shape[1:]])
    values[*at, np.arange(len(annual.years))[:, None], *axes.of_series] = annual.t_co2e[rows]
    return values


def _file_attributes(title: str) -> dict[str, str]:
    return {"title": title, "Conventions": CONVENTIONS}


def _described(name: str) -> dict[str, str]:
    column = catalogue.column(name)
    about = {"long_name": column.label, "description": column.description}
    if name.endswith("t_co2e"):
        about |= {"long_name": f"{column.label} in CO2 equivalents", "units": UNITS}
    return about


class _Time(NamedTuple):
    """CF's time coordinate, which lies along the dimension `year`."""

    name: str
    days: Ints
    attributes: dict[str, str]


def _time(annual: Annual) -> _Time | None:
    if annual.years[-1] > MAX_TIME_YEAR:
        return None
    starts = np.array([f"{year}-01-01" for year in annual.years], "datetime64[D]")
    attributes = {
        "standard_name": "time",
        "long_name": "Start of the year",
        "units": f"days since {starts[0]}",
        "calendar": "proleptic_gregorian",
    }
    name = "year_start" if "time" in annual.keys else "time"  # the user may group by "time"
    return _Time(name, (starts - starts[0]).astype(np.int32), attributes)


def _impact(annual: Annual) -> tuple[Words, Array]:
    """The names of the impact's terms, and its values: scenario x year x term."""
    by_term = annual.impact_t_co2e
    return np.array(list(by_term), object), np.stack(list(by_term.values()), axis=2) + 0.0


def to_dataset(annual: Annual, title: str) -> "xr.Dataset":
    """t_co2e by scenario (or measure and group), year, activity and component, and any impact."""
    import xarray as xr

    axes = _axes(annual)
    values = _block(annual, axes, 0, axes.shape[0])
    coordinates = {name: (name, labels, _described(name)) for name, labels in axes.labels.items()}
    if time := _time(annual):
        coordinates[time.name] = ("year", time.days, time.attributes)
    dataset = xr.Dataset(coords=coordinates, attrs=_file_attributes(title))
    dataset = xr.decode_cf(dataset).assign(t_co2e=(list(axes.labels), values, _described("t_co2e")))
    if annual.impact_t_co2e:
        terms, impact = _impact(annual)
        dataset.coords["term"] = ("term", terms, _described("term"))
        dataset[IMPACT] = (IMPACT_DIMENSIONS, impact, _described(IMPACT))
    return dataset


def write_netcdf(annual: Annual, title: str, path: Path) -> None:
    """The content of `to_dataset`, without xarray, which takes longer to load than a small job."""
    import h5netcdf
    import h5py

    axes = _axes(annual)
    shape, last_key = axes.shape, len(axes.of_key) - 1
    chunks = (*[1] * last_key, min(shape[last_key], KEYS_IN_CHUNK), *shape[last_key + 1 :])
    step = max(CELLS_AT_ONCE // int(np.prod(shape[1:])), 1)
    all_labels = axes.labels | ({"term": _impact(annual)[0]} if annual.impact_t_co2e else {})
    # Through memory, compressed, since HDF5 copes badly with a full disk and some Windows paths.
    content = io.BytesIO()
    with h5netcdf.File(content, "w") as file:
        file.attrs.update(_file_attributes(title))
        file.dimensions = {name: len(labels) for name, labels in all_labels.items()}
        for name, labels in all_labels.items():
            kind = h5py.string_dtype() if labels.dtype == object else labels.dtype
            coordinate = file.create_variable(name, (name,), kind, data=labels)
            coordinate.attrs.update(_described(name))
        variable = file.create_variable(
            "t_co2e", tuple(axes.labels), float, fillvalue=np.nan, chunks=chunks, compression="gzip"
        )
        variables = {"t_co2e": variable}
        if annual.impact_t_co2e:
            impact = _impact(annual)[1]
            variables[IMPACT] = file.create_variable(IMPACT, IMPACT_DIMENSIONS, data=impact)
        if time := _time(annual):
            coordinate = file.create_variable(time.name, ("year",), data=time.days)
            coordinate.attrs.update(time.attributes)
        for name, one in variables.items():
            one.attrs.update(_described(name) | ({"coordinates": time.name} if time else {}))
        for start in range(0, shape[0], step):
            stop = min(start + step, shape[0])
            variable[start:stop] = _block(annual, axes, start, stop)
    path.write_bytes(content.getbuffer())
