"""What a new version's program, parameters and settings do to the old version's ground."""

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.classes import ORGANIC
from orgbalt_geo.common.errors import listing
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.jobs.deforestation import hectare
from orgbalt_geo.jobs.deforestation.comparing.versions import Version
from orgbalt_geo.jobs.deforestation.depths import BY_DEFAULT
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.keys.values import as_yaml
from orgbalt_geo.landscape.opening import ModelSetup, model_setup
from orgbalt_geo.model import ledger
from orgbalt_geo.model.land import UserCurves
from orgbalt_geo.model.uses import BUILT, NO_USE
from orgbalt_geo.parameters.arrays import to_factors
from orgbalt_geo.parameters.schema import LAND_TABLES
from orgbalt_geo.parameters.sets import REMARKS, ParameterSet

PROGRAM, PARAMETERS = gettext_noop("program"), gettext_noop("parameters")
SETTING = gettext_noop("setting")
MAX_SINGLE_VALUES = 10  # of parameters that each get a row
# The keys that bear on the figures of given pieces. Others act while the pieces are made.
SETTINGS = (
    *("start_year", "gwp", "climate_zone", "living_biomass", "organic_soil", "burn_residues"),
    *("afforestation.delay_years", "afforestation.planting_years", "afforestation.risk_deduction"),
    *("afforestation.growth", "peat.bulk_density_t_m3", "peat.carbon_share", "peat.depth_m"),
)


class State(NamedTuple):
    """The old pieces, and how they are calculated so far."""

    job: DeforestationJob
    parameters: ParameterSet
    user_curves: UserCurves
    pieces: pd.DataFrame

    @property
    def setup(self) -> ModelSetup:
        factors = to_factors(self.parameters, self.job.gwp, self.job.climate_zone)
        return model_setup(self.job, self.parameters, factors, self.user_curves)


class Step(NamedTuple):
    cause: str
    item: str
    before: str
    after: str
    state: State  # once the step is taken


def per_hectare(pieces: pd.DataFrame, job: DeforestationJob, setup: ModelSetup) -> Array:
    """piece x TOTALS, t CO2e/ha."""
    if pieces.empty:
        return np.zeros((0, 2))
    terms = ledger.per_hectare(hectare.works_on(pieces, job, setup), ledger.terms_in("impact"))
    return np.column_stack([ledger.total(name, terms) for name in ("impact", "net")])


def steps(old: Version, new: Version) -> Iterator[Step]:
    """From the old version's method to the new one's, a change at a time. Each has one scenario."""
    state = State(old.job, old.setup.parameters, old.setup.user_curves, old.pieces)
    releases = old.description["package_version"], new.description["package_version"]
    yield Step(PROGRAM, "orgbalt-geo", *releases, state)

    for item, before, after, parameters in _parameter_steps(state.parameters, new.setup.parameters):
        state = state._replace(parameters=parameters)
        yield Step(PARAMETERS, item, before, after, state)

    # A growth table need only be as long as its own job's period, so the shorter period holds.
    period_and_tables = ["years", "growth_tables"][:: 1 if new.job.years < old.job.years else -1]
    for name in (*period_and_tables, *SETTINGS):
        before, after = (value_of(job, name) for job in (old.job, new.job))
        if name == "growth_tables":
            if not _same_curves(state.user_curves, new.setup.user_curves):
                state = state._replace(user_curves=new.setup.user_curves)
                yield Step(SETTING, name, "", "", state)
        elif before != after:
            job = _with_value(state.job, name, after)
            state = state._replace(job=job, pieces=_under(state.pieces, job))
            yield Step(SETTING, name, as_yaml(before), as_yaml(after), state)

    old_share, new_share = _share(old), _share(new)
    if old_share is not None and new_share is not None and old_share != new_share:
        pieces = state.pieces
        by_share = (pieces["replanted_share"] == old_share) & (pieces["use"] == BUILT)
        pieces = pieces.assign(replanted_share=pieces["replanted_share"].mask(by_share, new_share))
        name = "afforestation.share"
        yield Step(SETTING, name, f"{old_share:g}", f"{new_share:g}", state._replace(pieces=pieces))


def value_of(job: DeforestationJob, name: str) -> Any:
    """The value of a key such as peat.depth_m."""
    return reduce(getattr, name.split("."), job)


def _with_value(job: DeforestationJob, name: str, value: object) -> DeforestationJob:
    section, _, key = name.rpartition(".")
    if section:
        key, value = section, getattr(job, section).model_copy(update={key: value})
    return job.model_copy(update={key: value})


def _under(pieces: pd.DataFrame, job: DeforestationJob) -> pd.DataFrame:
    """The pieces with their later uses within this job's period, and its default depth of peat."""
    is_too_late = pieces["later_year"] >= job.period.stop
    has_later_use = (pieces["later_use"] != NO_USE) & ~is_too_late
    has_no_depth = (pieces["soil"] == ORGANIC) & pieces["peat_depth_m"].isna()
    by_default = has_no_depth | (pieces["peat_depth_from"] == BY_DEFAULT)
    default_m = np.nan if job.peat.depth_m is None else job.peat.depth_m
    return pieces.assign(
        later_use=pieces["later_use"].where(has_later_use, NO_USE),
        later_year=pieces["later_year"].clip(lower=job.start_year).where(has_later_use, 0),
        peat_depth_m=pieces["peat_depth_m"].mask(by_default, default_m),
        peat_depth_from=pieces["peat_depth_from"].mask(by_default, BY_DEFAULT),
    )


def _share(version: Version) -> float | None:
    """The share of built forest that its one scenario replants; None if a layer says which."""
    scenario = version.job.scenarios[version.summary["scenario"][0]]
    return None if scenario.replant else version.job.replanted_share(scenario.has_shorthand)


def _same_curves(one: UserCurves, other: UserCurves) -> bool:
    return one.keys() == other.keys() and all(
        np.array_equal(one[key].volume_m3_ha, other[key].volume_m3_ha)
        and np.array_equal(one[key].height_m, other[key].height_m)
        for key in one
    )


def _values(parameters: ParameterSet, table: str) -> pd.DataFrame:
    return parameters.tables[table].drop(columns=list(REMARKS), errors="ignore")


def changed_tables(old: ParameterSet, new: ParameterSet) -> list[str]:
    """The tables whose values differ. The ranges of the intervals bear on no total."""
    names = [name for name in LAND_TABLES if name != "uncertainty"]
    return [name for name in names if not _values(old, name).equals(_values(new, name))]


def _parameter_steps(
    old: ParameterSet, new: ParameterSet
) -> Iterator[tuple[str, str, str, ParameterSet]]:
    """The item, its values before and after, and the set after each step.

    A single value that differs is a step of its own. Tables that differ otherwise may depend on
    each other, and so go together.
    """
    tables = changed_tables(old, new)
    is_alike = all(old.tables[name].index.equals(new.tables[name].index) for name in tables)
    cells = [(name, cell) for name in tables if is_alike for cell in _changed_cells(old, new, name)]
    if not tables:
        return
    if not is_alike or old.base != new.base or len(cells) > MAX_SINGLE_VALUES:
        yield listing(tables, 5), old.base, new.base, new
        return
    parameters = old
    for name, (row, column) in cells:
        table, after = parameters.tables[name].copy(), new.tables[name].loc[row, column]
        before, table.loc[row, column] = table.loc[row, column], after
        parameters = replace(parameters, tables=parameters.tables | {name: table})
        keys = row if isinstance(row, tuple) else (row,)
        item = row if name == "constants" else ".".join([name, *keys, column])
        yield item, text.label(before), text.label(after), parameters


def _changed_cells(old: ParameterSet, new: ParameterSet, table: str) -> list[tuple[Any, str]]:
    before, after = _values(old, table), _values(new, table)
    differs = (before != after) & ~(before.isna() & after.isna())
    rows, columns = np.nonzero(differs.to_numpy())
    return list(zip(before.index[rows], before.columns[columns], strict=True))
