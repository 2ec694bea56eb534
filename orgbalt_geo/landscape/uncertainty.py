"""Monte Carlo on totals. A factor is drawn once per draw, for all stands and scenarios alike."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.classes import MANAGEMENTS, NUTRIENTS, ORGANIC, WATERS
from orgbalt_geo.common.errors import InputError, choices
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.keys.jobs import StandJob, Uncertainty
from orgbalt_geo.landscape.groups import ALL
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.model import sensitivity
from orgbalt_geo.model.sensitivity import RangeClasses, SoilClasses, Step
from orgbalt_geo.parameters.sets import ParameterSet
from orgbalt_geo.parameters.tier1 import tier1_key

CELLS_AT_ONCE = 5_000_000
MAX_RANKED = 50


class Total(NamedTuple):
    plain: Array  # by key, with no draws
    changes: Array  # key x step


class Ranges:
    """The factors that vary. The changes of a total have `steps` on their last axis."""

    def __init__(self, settings: Uncertainty, climate_zone: str, setup: ModelSetup) -> None:
        self.settings, self.counting = settings, setup.accounting.organic_soil
        table = _checked(setup.parameters.tables["uncertainty"], settings.only)
        relative = table["kind"] == "relative"
        scale = table["central"].where(relative, 1.0)
        self.below = (table["central"] - table["low"]) / scale
        self.above = (table["high"] - table["central"]) / scale
        self.steps = [
            step
            for name in table.index
            for step in sensitivity.steps(name, self.below[name], self.above[name])
        ]
        self._positions: dict[str, list[int]] = {}  # of each factor's steps
        for number, step in enumerate(self.steps):
            self._positions.setdefault(step.name, []).append(number)
        self.factors = replace(setup.factors, curves={})  # tasks get a copy, and need no curves
        classes = _range_classes(setup.parameters, climate_zone)
        self.soil_factors = {
            number: sensitivity.stepped_soil_factors(
                self.factors, step, relative[step.name], classes
            )
            for number, step in enumerate(self.steps)
            if step.name not in sensitivity.GENERAL
        }

    @property
    def reruns(self) -> dict[int, Step]:
        """The steps for which the model is run again, by their position."""
        return {n: step for n, step in enumerate(self.steps) if step.name in sensitivity.RERUN_AT}

    def linear(self, slopes: Mapping[str, Array]) -> Array:
        """The change at each step, as key x step, from slopes by key and in their unit."""
        changes = np.zeros((len(slopes["biomass"]), len(self.steps)))
        for number, step in enumerate(self.steps):
            if step.name in slopes:
                changes[:, number] = slopes[step.name] * step.deviation
        return changes

    def summed(self, slopes: Mapping[str, Array], area_ha: Array, key: Ints, count: int) -> Array:
        """The change at each step, as key x step, from slopes per hectare of each piece."""
        return self.linear(
            {n: np.bincount(key, s * area_ha, count).astype(float) for n, s in slopes.items()}
        )

    def soil(self, classes: SoilClasses, ha_years: Array, key: Ints, count: int) -> Array:
        """The change in soil gases, t CO2e, as key x step, for hectare-years of each class."""
        changes, peat = np.zeros((count, len(self.steps))), classes.soil == ORGANIC
        if not peat.any():
            return changes
        rows = pd.DataFrame({name: values[peat] for name, values in classes._asdict().items()})
        totals = (
            rows.assign(key=key[peat], total=ha_years[peat])
            .groupby([*rows, "key"], as_index=False)
            .sum()
        )
        distinct = SoilClasses._make(totals[name].to_numpy(np.intp) for name in rows)
        distinct_key, distinct_ha_years = totals["key"].to_numpy(), totals["total"].to_numpy()
        plain = distinct.t_co2e_ha_yr(self.factors, self.counting)
        for number, factors in self.soil_factors.items():
            change = distinct.t_co2e_ha_yr(factors, self.counting) - plain
            changes[:, number] = np.bincount(distinct_key, change * distinct_ha_years, count)
        return changes

    def tables(
        self, names: Sequence[str], totals: Mapping[str, Total], compare: bool = False
    ) -> dict[str, pd.DataFrame]:
        """The tables "uncertainty" and "sensitivity".

        Each total has a row for each name. With `compare`, their differences follow.
        """
        weights = self._weights()
        pairs = list(combinations(range(len(names)), 2)) if compare else []
        first, second = np.array(pairs, int).reshape(-1, 2).T
        labels = [*names, *(difference_names(names).values() if compare else ())]
        compared = np.arange(len(labels)) >= len(names)
        intervals, ranked = [], []
        for quantity, total in totals.items():
            plain, changes = (np.concatenate([v, v[second] - v[first]]) for v in total)
            keys = pd.DataFrame({"scenario": labels, "quantity": quantity})
            drawn = keys.join(_statistics(plain, changes, weights))
            intervals.append(drawn.assign(without_draws=plain, compared=compared))
            variance = self._variances(changes[:MAX_RANKED], weights)
            for label, (_, row) in zip(labels, variance.iterrows(), strict=False):
                shares = (row[row > 0] / row.sum()).sort_values(ascending=False)
                ranked += [(label, quantity, name, share) for name, share in shares.items()]
        columns = ["scenario", "quantity", "factor", "variance_share"]
        return {
            "uncertainty": pd.concat(intervals, ignore_index=True),
            "sensitivity": pd.DataFrame(ranked, columns=columns),
        }

    def drawn(self, name: str) -> Array:
        """A factor's deviation in each draw."""
        draws, seed = self.settings.draws, self.settings.seed
        deviation = sensitivity.deviations(name, self.below[name], self.above[name], draws, seed)
        if name in sensitivity.GENERAL:
            return np.maximum(deviation, -1)  # no stock can be negative
        return deviation

    def _weights(self) -> Array:
        """The part of each step's change that each draw takes: step x draw."""
        weights = np.zeros((len(self.steps), self.settings.draws))
        for name, positions in self._positions.items():
            steps = [self.steps[number] for number in positions]
            weights[positions] = sensitivity.weights(steps, self.drawn(name))
        return weights

    def _variances(self, changes: Array, weights: Array) -> pd.DataFrame:
        """The variance that each factor gives each total: key x factor."""
        by_factor = {
            name: (changes[:, positions] @ weights[positions]).var(axis=1)
            for name, positions in self._positions.items()
        }
        return pd.DataFrame(by_factor, dtype=float)


def stepped_setup(setup: ModelSetup, step: Step) -> ModelSetup:
    """The setup for one of `Ranges.reruns`. The second opinion stays as it is."""
    return setup._replace(
        factors=sensitivity.stepped_factors(setup.factors, step),
        user_curves=sensitivity.stepped_curves(setup.user_curves, step),
    )


def _statistics(plain: Array, by_step: Array, weights: Array) -> pd.DataFrame:
    """Each total's mean and percentiles, a few rows at a time, as all may not fit in memory."""
    rows = max(CELLS_AT_ONCE // weights.shape[1], 1)
    parts = []
    for at in range(0, len(plain), rows):
        centre, changes = plain[at : at + rows], by_step[at : at + rows] @ weights
        low, median, high = centre + np.percentile(changes, [2.5, 50, 97.5], axis=1)
        values = centre[:, None] + changes
        columns = {
            "mean": centre + changes.mean(axis=1),
            "p2_5": low,
            "p50": median,
            "p97_5": high,
            "above_zero_share": (values > 0).mean(axis=1),
            "below_zero_share": (values < 0).mean(axis=1),
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts, ignore_index=True)


def _checked(table: pd.DataFrame, only: list[str] | None) -> pd.DataFrame:
    for name, row in table.iterrows():
        relative = row["kind"] == "relative"
        if not row["low"] <= row["central"] <= row["high"] or (relative and row["central"] <= 0):
            raise InputError(
                tr(
                    "uncertainty.csv, factor {factor}: low, central and high must rise in that "
                    "order, and a relative range needs a central value above zero. Correct them.",
                    factor=name,
                )
            )
        if name in sensitivity.GENERAL and not relative:
            raise InputError(
                tr('uncertainty.csv, factor {factor}: its kind must be "relative".', factor=name)
            )
    if only is None:
        return table
    parts = [{text.key(name), *name.split(".")} for name in table.index]
    for word in only:
        if not any(text.key(word) in name_parts for name_parts in parts):
            raise InputError(
                tr(
                    'uncertainty.only: no factor "{factor}". {remedy}',
                    factor=word,
                    remedy=choices(word, table.index),
                )
            )
    return table[[bool(name_parts & set(map(text.key, only))) for name_parts in parts]]


def _range_classes(parameters: ParameterSet, zone: str) -> RangeClasses:
    tier1 = parameters.tables["tier1_soil"]
    fields = parameters.tables["open_land"].loc[list(MANAGEMENTS)]

    def name(land_class: str, water: str, nutrients: str) -> str:
        return ".".join(tier1_key(tier1, zone, land_class, water, nutrients))

    forest = [[name("forest", water, n) for n in NUTRIENTS] for water in WATERS]
    open_land = [
        [name(r.tier1_land, r.tier1_water, n) for r in fields.itertuples()] for n in NUTRIENTS
    ]
    return RangeClasses(np.array(forest), np.array(open_land))


def ranges(job: StandJob, setup: ModelSetup) -> Ranges | None:
    """The job's uncertain factors, or None if it asks for no intervals."""
    return Ranges(job.uncertainty, job.climate_zone, setup) if job.uncertainty else None


def difference_names(names: Sequence[str]) -> dict[tuple[str, str], str]:
    """The name of each pair's difference, such as "B - A", by the earlier name and the later."""
    by_pair: dict[tuple[str, str], str] = {}
    for earlier, later in combinations(names, 2):
        by_pair[earlier, later] = _unused_name(f"{later} - {earlier}", [*names, *by_pair.values()])
    return by_pair


def with_total(names: list[str]) -> list[str]:
    """The names of several groups after "all", which is their total."""
    if len(names) == 1:
        return names
    return [ALL, *(_unused_name(name, names) if name == ALL else name for name in names)]


def _unused_name(name: str, taken: Sequence[str]) -> str:
    """The name, in as many brackets as it takes to tell it from the others."""
    while name in taken:
        name = f"({name})"
    return name


def totalled(values: Array) -> Array:
    """Rows to match `with_total`: the sum of several groups comes first."""
    total = values.sum(axis=0, keepdims=True)
    return np.concatenate([total, values]) if len(values) > 1 else values
