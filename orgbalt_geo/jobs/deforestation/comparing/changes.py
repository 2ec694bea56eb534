"""What changed between two versions of a project, and why, in rows that add up."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.errors import listing
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.deforestation.comparing import ground_changes, method_changes
from orgbalt_geo.jobs.deforestation.comparing.ground_changes import (
    ADDED,
    DROPPED,
    UNTOUCHED,
    GroundChanges,
    Item,
)
from orgbalt_geo.jobs.deforestation.comparing.method_changes import PARAMETERS, PROGRAM, SETTING
from orgbalt_geo.jobs.deforestation.comparing.versions import TOTALS, Version
from orgbalt_geo.jobs.deforestation.tables import natural_order
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.outcome import ResultLayer, layer_part
from orgbalt_geo.outputs.terminal import Tables, say
from orgbalt_geo.spatial.overlay import SLIVER_M2
from orgbalt_geo.spatial.repair import polygons_only

DATA = gettext_noop("data")
WHOLE_SCENARIO = gettext_noop("scenario")
MIN_T_CO2E = 0.05  # a smaller amount with no known cause is the rounding of slivers
DATA_ROLES = ("stands", "table", "layer", "peat depth")
# The keys that say how the ground is read, apart from the names of its files.
READING_KEYS = ("stands", "site_layers", "inventory_year", "uncovered", "on_invalid", "peat")
COLUMNS = ["scenario", "cause", "item", "t_co2e", "net_change_t_co2e", "before", "after", "moved_m"]
OF_SUMMARY = ["turbines", "area_ha", "deforested_area_ha", "net_t_co2e", "impact_t_co2e"]
SHARE_SHIFT = gettext_noop(
    "An untouched turbine has no change of its own, but its share of the shared works changes by "
    "{change} t."
)

Row = dict[str, Any]


class Change(NamedTuple):
    cause: str
    item: str
    t_co2e: Array  # by TOTALS
    before: str = ""  # the value of a setting or parameter
    after: str = ""
    moved_m: float | None = None

    def row(self, scenario: str) -> Row:
        impact, net = self.t_co2e + 0.0
        return self._asdict() | {"scenario": scenario, "t_co2e": impact, "net_change_t_co2e": net}


def tables(old: Version, new: Version) -> dict[str, pd.DataFrame]:
    """The tables `versions`, `changes` and, if there are turbines, `turbine_changes`."""
    old = old.in_crs(new.crs)
    rows: list[Row] = []
    by_turbine: list[Row] = []
    totals: list[Row] = []
    for old_name, name in paired_scenarios(old, new):
        before, after = old.of_scenario(old_name), new.of_scenario(name)
        totals += [_totals("old", before, name or old_name)] if old_name else []
        totals += [_totals("new", after, name)] if name else []
        if old_name and name:
            of_scenario, ground = _changes(before, after)
            by_turbine += _by_turbine(before, after, ground)
        else:
            amount = _total(after) - _total(before)
            of_scenario = [Change(ADDED if name else DROPPED, WHOLE_SCENARIO, amount)]
        rows += [change.row(name or old_name) for change in of_scenario]
    changes = pd.DataFrame(rows, columns=COLUMNS)
    changes = changes.astype(dict.fromkeys(["t_co2e", "net_change_t_co2e", "moved_m"], float))
    found = {"versions": pd.DataFrame(totals), "changes": changes}
    return found | ({"turbine_changes": pd.DataFrame(by_turbine)} if by_turbine else {})


def paired_scenarios(old: Version, new: Version) -> list[tuple[str, str]]:
    """Each scenario's old and new name, or "" where it has none. One may have been renamed."""
    before, after = list(old.summary["scenario"]), list(new.summary["scenario"])
    dropped, added = [n for n in before if n not in after], [n for n in after if n not in before]
    if len(dropped) == len(added) == 1:
        return [(name if name in before else dropped[0], name) for name in after]
    return [(name if name in before else "", name) for name in after] + [(n, "") for n in dropped]


def layer(old: Version, new: Version) -> ResultLayer:
    """The old footprints: each turbine's ground, and the rest with no id."""
    old, rows = old.in_crs(new.crs), []
    for old_name, name in paired_scenarios(old, new):
        if old_name:
            one = old.of_scenario(old_name)
            rest = one.footprint().difference(shapely.union_all(one.turbines["shape"]))
            grounds = [
                *zip(one.turbines["turbine"], one.turbines["shape"], strict=True),
                ("", rest),
            ]
            rows += [(name or old_name, turbine, shape) for turbine, shape in grounds]
    table = pd.DataFrame(rows, columns=["scenario", "turbine", "shape"])
    shapes = polygons_only(table.pop("shape").to_numpy())
    is_filled = shapely.area(shapes) >= SLIVER_M2
    return ResultLayer(
        [layer_part(table[is_filled], shapes[is_filled])], new.crs, label_by="turbine"
    )


def _total(version: Version) -> Array:
    return np.asarray(version.summary[TOTALS].sum(), float)


def _totals(which: str, version: Version, scenario: str) -> Row:
    about, job = version.description, version.job
    return {
        "scenario": scenario,
        "version": which,
        "named": version.summary["scenario"][0],
        "run_on": about["finished"][:10],
        "release": about["package_version"],
        "first_year": job.period[0],
        "last_year": job.period[-1],
        **{name: version.summary[name][0] for name in OF_SUMMARY},
    }


def _changes(old: Version, new: Version) -> tuple[list[Change], GroundChanges]:
    """The rows of one scenario. Each change is made on top of those before it."""
    rows, so_far, pieces = [], _total(old), old.pieces
    for cause, item, before, after, state in method_changes.steps(old, new):
        pieces = state.pieces
        per_ha = method_changes.per_hectare(pieces, state.job, state.setup)
        total = pieces["area_ha"].to_numpy() @ per_ha
        rows.append(Change(cause, item, total - so_far, before, after))
        so_far = total

    ground = ground_changes.compare(old._replace(pieces=pieces), new)
    distances_m = old.job.drainage_distance_m, new.job.drainage_distance_m
    if distances_m[0] != distances_m[1]:
        before, after = map(text.label, distances_m)
        rows.append(
            Change(SETTING, "drainage_distance_m", ground.by_drainage_distance, before, after)
        )
    of_land = Change(*_cause_of_other_land(old, new), ground.by_data)
    if not _is_noise(of_land.t_co2e):
        rows.append(of_land)
    for one in sorted(ground.by_layout, key=_turbines_first):
        amount, moved_m = ground.by_layout[one], ground.moved_m.get(one)
        rows.append(Change(ground.status[one], one.name, amount, moved_m=moved_m))
    return _adding_up(rows, _total(new) - _total(old)), ground


def _turbines_first(item: Item) -> tuple[bool, list[str]]:
    return not item.turbine, natural_order(item.name)


def _is_noise(t_co2e: Array) -> bool:
    return bool(np.abs(t_co2e).max() < MIN_T_CO2E)


def _adding_up(rows: list[Change], difference: Array) -> list[Change]:
    """The rows with what is left of the difference.

    That is the program's, which comes first, if another release made either version. If it is
    only noise, it goes to the largest row.
    """
    program, *others = rows
    rest = difference - sum((row.t_co2e for row in others), np.zeros(len(TOTALS)))
    if program.before != program.after or not _is_noise(rest):
        return [program._replace(t_co2e=rest), *others]
    largest = max(others, key=lambda row: abs(row.t_co2e[0]), default=None)
    return [row._replace(t_co2e=row.t_co2e + rest) if row is largest else row for row in others]


def _cause_of_other_land(old: Version, new: Version) -> tuple[str, str]:
    """The cause and the item, where the same ground has other trees or soil in the new version."""
    before, after = (
        {(one["features_sha256"], one["file"]) for one in inputs if one["role"] in DATA_ROLES}
        for inputs in (old.description["inputs"], new.description["inputs"])
    )
    old_digests, new_digests = ({digest for digest, _ in files} for files in (before, after))
    files = sorted(file for digest, file in after if digest not in old_digests)
    files = files or sorted(file for digest, file in before if digest not in new_digests)
    old_keys, new_keys = (_reading_keys(one) for one in (old, new))
    keys = [name for name in old_keys if old_keys[name] != new_keys[name]]
    if files:
        return DATA, listing(dict.fromkeys(files + keys))
    if keys:
        return SETTING, listing(keys)
    if tables := method_changes.changed_tables(old.setup.parameters, new.setup.parameters):
        return PARAMETERS, listing(tables, 5)
    return PROGRAM, "orgbalt-geo"


def _reading_keys(version: Version) -> dict[str, object]:
    def without_files(value: object) -> object:
        if isinstance(value, dict):
            return {key: without_files(one) for key, one in value.items() if key != "path"}
        return list(map(without_files, value)) if isinstance(value, list) else value

    job = version.job
    keys = job.model_dump(mode="json", include=set(READING_KEYS))
    keys["peat"] = keys["peat"]["depth"]
    is_grown = bool(version.pieces.get("years_grown", pd.Series()).any())
    keys["start_year"] = job.start_year if is_grown else None
    return {name: without_files(value) for name, value in keys.items()}


def _by_turbine(old: Version, new: Version, ground: GroundChanges) -> Iterator[Row]:
    """Each turbine's change, with its share of the shared works as in turbines.csv."""
    before, after = (one.turbines.set_index("turbine")["impact_t_co2e"] for one in (old, new))
    old_own, new_own = (one.pieces.groupby("turbine")["impact_t_co2e"].sum() for one in (old, new))
    shift = new_own.get("", 0.0) / max(len(after), 1) - ground.shared_t_co2e / max(len(before), 1)
    for turbine in sorted({*before.index, *after.index}, key=natural_order):
        item = Item(turbine, "")
        status, change = ground.status[item], after.get(turbine, 0.0) - before.get(turbine, 0.0)
        by_own, by_share = ground.own_t_co2e.get(turbine, 0.0), shift
        if status in (ADDED, DROPPED):
            by_own = new_own.get(turbine, 0.0) - old_own.get(turbine, 0.0)
            by_share = change - by_own
        elif status == UNTOUCHED:  # its own ground changes only where it is shared with another's
            by_own, by_share = 0.0, round(by_own + shift, 6) + 0.0
        yield {
            "scenario": new.summary["scenario"][0],
            "turbine": turbine,
            "change": status,
            "previous_impact_t_co2e": before.get(turbine, 0.0),
            "method_and_data_t_co2e": round(change - by_own - by_share, 6) + 0.0,
            "own_change_t_co2e": by_own,
            "share_change_t_co2e": by_share,
            "impact_t_co2e": after.get(turbine, 0.0),
        }


def show(tables: Tables) -> None:
    """Print the changes of each scenario, from the old impact to the new."""
    for name, totals in tables["versions"].groupby("scenario", sort=False):
        impacts = totals.set_index("version")["impact_t_co2e"]
        rows = tables["changes"][tables["changes"]["scenario"] == name]
        if rows.empty:
            say(tr("\nScenario {name} is as it was in the previous version.", name=name))
            continue
        cells = [[tr("Previous version"), "", terminal.number(impacts.get("old", 0.0))]]
        for row in rows.to_dict("records"):
            cells.append([tr(row["cause"]), _described(row), terminal.number(row["t_co2e"])])
        cells.append([tr("This version"), "", terminal.number(impacts.get("new", 0.0))])
        say(tr("\nWhat changed in scenario {name}:\n", name=name))
        header = map(terminal.column_heading, ("item", "impact_t_co2e"))
        terminal.table([tr("Reason"), *header], cells, left=2)
        if "turbine_changes" in tables:
            turbines = tables["turbine_changes"]
            untouched = turbines[(turbines["scenario"] == name) & (turbines["change"] == UNTOUCHED)]
            if abs(shift := untouched["share_change_t_co2e"].median()) >= MIN_T_CO2E:
                say(tr(SHARE_SHIFT, change=terminal.number(shift)))


def _described(row: Row) -> str:
    if pd.notna(row["moved_m"]):
        return f"{row['item']} ({terminal.number(round(row['moved_m']))} m)"
    if row["before"] != row["after"]:
        return f"{row['item']}: {row['before'] or '-'} -> {row['after'] or '-'}"
    return tr(WHOLE_SCENARIO) if row["item"] == WHOLE_SCENARIO else str(row["item"])
