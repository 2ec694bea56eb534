"""What a job does to each kind of works, read from its keys, and the checks of those keys."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Flags
from orgbalt_geo.common.classes import MANAGEMENTS
from orgbalt_geo.common.errors import InputError, choices, clip, listing
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs.drawings import Drawn
from orgbalt_geo.inputs.growth_tables import check_table_length
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob, KindOfWorks, Scenario, WorksLayer
from orgbalt_geo.keys.layers import DrawnLayer
from orgbalt_geo.model import uses
from orgbalt_geo.model.factors import Curve, Factors
from orgbalt_geo.model.uses import BUILT, CORRIDOR, NO_USE, PEAT_EXTRACTION, REINSTATED, TEMPORARY

TURBINE, SHARED_WORKS, UNNAMED = "turbine", "shared_works", "works"  # kinds that we name
SHORTHAND_KINDS = {"footprint": None, "turbines": TURBINE, "roads": "road", "cables": "cable"}
FIRST_USES, LATER_USES = (BUILT, TEMPORARY, CORRIDOR), (BUILT, REINSTATED)
OF_THE_WRONG_STAGE = {
    REINSTATED: gettext_noop(
        'It can only follow another use, under "then". Ground that is reinstated straight after '
        'building has the use "temporary".'
    ),
    TEMPORARY: gettext_noop("It can only be the first use of works."),
    CORRIDOR: gettext_noop("It can only be the first use of works."),
    BUILT: gettext_noop("An offset is land that is planted or rewetted."),
}

AFTER_THE_PERIOD = Kind(NOTE, "A change of use after the end of the period changes nothing")
DUG_AFTER_THE_PERIOD = Kind(
    WARNING,
    "The digging goes on past the end of the period, and what is dug then is not counted",
    'Raise "years" to count all of it.',
)
DUG_UNDER_LATER_USE = Kind(
    WARNING,
    "The digging goes on after the later use has begun, and all of it is counted",
    'Check "years" under "dig" and "year" under "then".',
)
NOTHING_EXTRACTED = Kind(
    WARNING,
    "Peat extraction has no depth, so the peat that is taken away is not counted",
    'That is most of its emission. Add it, as in "dig: {depth_m: 2, years: 25}".',
)
UNUSED_VALUE = Kind(WARNING, 'No shape has this value, which is listed under "uses"')


class Entry(NamedTuple):
    """One layer of works. A shorthand key gives one whose use is built."""

    spec: WorksLayer
    key: str  # of the scenario, under which it stands
    place: str  # for messages

    @property
    def is_shorthand(self) -> bool:
        return self.key != "works"


class Treatment(NamedTuple):
    """One kind of works and what is done to its ground."""

    kind: str
    use: str = BUILT
    later_use: str = NO_USE
    later_year: int = 0
    excavation_m: float = 0.0
    digging_years: int = 1
    is_shorthand: bool = False  # so the study's share of replanting applies unasked

    def within(self, period: range) -> "Treatment":
        """The same without a later use that begins after the period."""
        is_too_late = self.later_year >= period.stop
        return self._replace(later_use=NO_USE, later_year=0) if is_too_late else self


def entries(name: str, scenario: Scenario) -> list[Entry]:
    """The layers of the scenario `name`, in the order in which they count."""
    found = []
    for key, kind in SHORTHAND_KINDS.items():
        given = getattr(scenario, key) or []
        for spec in given if isinstance(given, list) else [given]:
            works = WorksLayer.model_construct(**dict(spec), kind=kind)
            found.append(Entry(works, key, f"scenarios.{name}.{key}"))
    for number, works in enumerate(scenario.works, start=1):
        found.append(Entry(works, "works", f"scenarios.{name}.works.{number}"))
    return found


def default_kind(spec: DrawnLayer) -> str:
    """The name of the layer, or else of its file."""
    stem = spec.path.stem.strip("*?_- ") if isinstance(spec.path, Path) else ""
    return spec.layer or stem or UNNAMED


def treatment(keys: KindOfWorks, kind: str, is_shorthand: bool) -> Treatment:
    later_use, later_year = (keys.then.use, keys.then.year) if keys.then else (NO_USE, 0)
    depth_m, years = (keys.dig.depth_m, keys.dig.years) if keys.dig else (0.0, 1)
    if (keys.use, later_use) == (TEMPORARY, REINSTATED):  # as it is already
        later_use, later_year = NO_USE, 0
    return Treatment(kind, keys.use or BUILT, later_use, later_year, depth_m, years, is_shorthand)


def of_value(spec: WorksLayer, value: str) -> KindOfWorks:
    """The keys of one value under `uses`, with the layer's own for those that it lacks."""
    given = {name: one for name, one in spec.uses[value] if one is not None}
    if "radius_m" in given:
        given["length_m"] = None  # or the layer's rectangle would count
    return spec.model_copy(update={"kind": value} | given)


def by_kind(spec: WorksLayer, layer: Drawn) -> list[tuple[KindOfWorks, Flags]]:
    """The keys of each kind in the layer, with its rows. Those under `uses` come first."""
    if not spec.kind_column:
        return [(spec, np.ones(len(layer.shapes), bool))]
    if spec.kind_column not in layer.cells:
        layer.source.required(spec.kind_column)
    values = layer.cells[spec.kind_column]
    keys = text.keys(values)
    listed = [(of_value(spec, value), keys == text.key(value)) for value in spec.uses]
    listed = [(one, rows) for one, rows in listed if one.use]
    is_other = ~np.any([np.zeros(len(keys), bool), *(rows for _, rows in listed)], axis=0)
    if spec.uses and not spec.use and is_other.any():
        raise _no_use(layer, spec.kind_column, values[is_other])
    for key, value in values[is_other].groupby(keys[is_other], sort=False).first().items():
        listed.append((spec.model_copy(update={"kind": spec.kind or value}), keys == key))
    return [(one, rows) for one, rows in listed if rows.any()]


def _no_use(layer: Drawn, column: str, values: pd.Series) -> InputError:
    examples = [
        tr('"{value}" (row {rows})', value=clip(value, 30), rows=listing(rows.index, 3))
        for value, rows in values.groupby(values, sort=False)
    ]
    message = tr(
        '{file}: column "{column}" has values that have no use: {values}. Give each a use under '
        '"uses", or give the layer a "use" for all the others.',
        file=layer.source.name,
        column=column,
        values=listing(examples),
    )
    if (values == "").any():
        message += " " + tr("Fill in the cells that are empty.")
    if layer.is_drawing:
        message += " " + tr('Name what is no works under "leave_out".')
    return InputError(message)


def unused_values(spec: WorksLayer, layers: list[Drawn]) -> Findings:
    """A warning of the values under `uses` that no shape has, which may be misspelt."""
    known = {text.key(v) for layer in layers for v in layer.cells.get(spec.kind_column, ())}
    if unused := [value for value in spec.uses if text.key(value) not in known]:
        file, column = layers[0].source.name, spec.kind_column or ""
        return problems.of_file(UNUSED_VALUE, file, column, listing(unused))
    return Findings()


def check_use(use: str, allowed: tuple[str, ...], place: str, years: int, factors: Factors) -> None:
    """Refuse a use that is neither one of the words `allowed` nor a regime."""
    regime = uses.regime_of(use, factors)
    if isinstance(regime, Curve):
        check_table_length(regime, years)
    if use in allowed or regime is not None:
        return
    if use in OF_THE_WRONG_STAGE:
        message = tr('{place}: the use "{use}" does not fit here.', place=place, use=use)
        raise InputError(f"{message} {tr(OF_THE_WRONG_STAGE[use])}")
    known = [*allowed, *uses.FARMLAND, *MANAGEMENTS, *factors.curves]
    raise InputError(
        tr(
            '{place}: unknown use "{use}". {remedy}',
            place=place,
            use=clip(use),
            remedy=choices(use, known),
        )
    )


def check(job: DeforestationJob, factors: Factors) -> None:
    """Refuse uses that are unknown, or that can't follow each other."""
    for name, scenario in job.scenarios.items():
        for spec, _, place in entries(name, scenario):
            _check_kind(spec, place, job, factors)
            for value in spec.uses:
                _check_kind(of_value(spec, value), f"{place}.uses.{value}", job, factors)
        for number, offset in enumerate(scenario.offsets, start=1):
            place = f"scenarios.{name}.offsets.{number}"
            check_use(offset.use, (), f"{place}.use", job.years, factors)
            if offset.year and offset.year not in job.period:
                raise _outside_the_period(offset.year, f"{place}.year", job.period)
    if job.cost_map:
        check_use(job.cost_map.use, FIRST_USES, "cost_map.use", job.years, factors)


def _check_kind(keys: KindOfWorks, place: str, job: DeforestationJob, factors: Factors) -> None:
    use = keys.use or BUILT
    check_use(use, FIRST_USES, f"{place}.use", job.years, factors)
    if keys.then is None:
        return
    if keys.then.year < job.start_year:
        raise _outside_the_period(keys.then.year, f"{place}.then.year", job.period)
    years_left = max(job.period.stop - keys.then.year, 1)
    check_use(keys.then.use, LATER_USES, f"{place}.then.use", years_left, factors)
    if uses.is_forest(use, factors) or (use == TEMPORARY and keys.then.use != REINSTATED):
        raise InputError(
            tr(
                '{place}: ground with the use "{use}" can have no later use, because taking new '
                'forest or reinstated ground again is not modelled. Remove "then", or make the '
                'first use "built".',
                place=place,
                use=use,
            )
        )


def _outside_the_period(year: int, place: str, period: range) -> InputError:
    return InputError(
        tr(
            "{place}: {year} lies outside the period, which is from {first} to {last}. Correct it.",
            place=place,
            year=year,
            first=period[0],
            last=period[-1],
        )
    )


def remarks(one: Treatment, scenario: Scenario, period: range) -> Iterator[Kind]:
    """What a user must be told about the years and the digging of one kind."""
    if one.later_year >= period.stop:
        yield AFTER_THE_PERIOD
    if one.digging_years > len(period):
        yield DUG_AFTER_THE_PERIOD
    elif one.later_use and one.excavation_m and period.start + one.digging_years > one.later_year:
        yield DUG_UNDER_LATER_USE
    is_extracted = PEAT_EXTRACTION in (one.use, one.later_use)
    if is_extracted and not (one.excavation_m or scenario.excavation):
        yield NOTHING_EXTRACTED
