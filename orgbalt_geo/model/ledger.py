"""The ledger of works: the named terms, and the totals in which each counts.

Every table, layer, interval and equation of a deforestation job is a selection of TERMS. To add
an emission, write the function that calculates it and add its row here.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.model import baseline, sensitivity, works
from orgbalt_geo.model.forest import COMPONENTS
from orgbalt_geo.model.works import Flows, Works

# From a term's t CO2e/ha by COMPONENTS x piece, how far each piece would move if an uncertain
# factor were 100% higher. Growth and basal area need no slope, as the model is run again for them.
Slopes = Callable[[Works, Array], dict[str, Array]]


class Term(NamedTuple):
    name: str
    label: str  # in the balance and the equations; it is translated as a class's name
    counts_in: tuple[str, ...]  # the totals; the first is its activity in annual.csv
    calculate: Callable[[Works], Flows]
    source: str = ""  # in the report's summary, where the terms of one source are added up
    slopes: Slopes | None = None
    of_soil: bool = False  # it is calculated again with other soil factors, such as Tier 1's


def _slopes_of_loss(_: Works, t_co2e_ha: Array) -> dict[str, Array]:
    return sensitivity.of_clearing(t_co2e_ha)


def _slopes_of_growth(_: Works, t_co2e_ha: Array) -> dict[str, Array]:
    return sensitivity.of_growth_tables(t_co2e_ha).without_substitution


def _slopes_of_fuel(_: Works, t_co2e_ha: Array) -> dict[str, Array]:
    return sensitivity.of_growth_tables(t_co2e_ha).substitution


def _slopes_of_sink(job_works: Works, t_co2e_ha: Array) -> dict[str, Array]:
    slopes = baseline.slopes(job_works.land, t_co2e_ha, job_works.factors, job_works.years)
    return {name: slope * job_works.is_felled for name, slope in slopes.items()}


IMPACTS = ("impact", "impact_managed")
NETS = ("net", "net_with_substitution", *IMPACTS)
CLEARING = ("clearing", "clearing_without_replanting", *NETS)
CARBON_LOSS = (*CLEARING, "carbon_loss")
PEAT = gettext_noop("the emissions of peat")
OTHER_POOLS = gettext_noop("dead wood, litter and ground plants")
GROWTH = gettext_noop("the growth that the forest would have had")

TERMS = [
    Term(
        "trees",
        "Trees",
        CARBON_LOSS,
        works.lost_trees,
        gettext_noop("the felled trees"),
        _slopes_of_loss,
    ),
    Term(
        "other_pools",
        "Dead wood, litter and ground plants",
        CARBON_LOSS,
        works.lost_other_pools,
        OTHER_POOLS,
        _slopes_of_loss,
    ),
    Term(
        "mineral_soil",
        "Mineral soil",
        CARBON_LOSS,
        works.lost_mineral_soil,
        gettext_noop("carbon lost from mineral soil"),
        _slopes_of_loss,
    ),
    Term(
        "new_vegetation",
        "Vegetation of the new use",
        CLEARING,
        works.new_vegetation,
        OTHER_POOLS,
        _slopes_of_loss,
    ),
    Term(
        "peat_in_place",
        "Peat left in place",
        CLEARING,
        works.peat_in_place,
        PEAT,
        of_soil=True,
    ),
    Term("later_peat", "Peat under the later use", CLEARING, works.later_peat, PEAT, of_soil=True),
    Term(
        "excavated_peat",
        "Excavated peat",
        CLEARING,
        works.excavated_peat,
        PEAT,
        of_soil=True,
    ),
    Term(
        "digging_floor",
        "Dug peat raised to its emission if left in place",
        CLEARING,
        works.digging_floor,
        PEAT,
        of_soil=True,
    ),
    Term("drainage", "Drainage", CLEARING, works.drained_peat, PEAT, of_soil=True),
    Term(
        "replanted_peat",
        "Peat emission ended by reinstating",
        ("clearing", *NETS),
        works.replanted_peat,
        PEAT,
        of_soil=True,
    ),
    Term(
        "reinstated_vegetation",
        "Vegetation of reinstated land",
        ("clearing", *NETS),
        works.reinstated_vegetation,
        OTHER_POOLS,
        _slopes_of_loss,
    ),
    Term(
        "replanting",
        "Growth of replanted forest",
        ("afforestation", *NETS),
        works.new_forest,
        slopes=_slopes_of_growth,
    ),
    Term(
        "planted_forest",
        "Growth of forest planted on open land",
        ("afforestation", *NETS),
        works.planted_forest,
        slopes=_slopes_of_growth,
    ),
    Term(
        "substitution",
        "Substitution",
        ("substitution", "net_with_substitution"),
        works.wood_fuel,
        slopes=_slopes_of_fuel,
    ),
    Term(
        "forgone_sink",
        "Forgone sink",
        ("forgone_sink", *IMPACTS),
        works.forgone_sink,
        GROWTH,
        _slopes_of_sink,
    ),
    Term(
        "forgone_soil",
        "Forgone sink in the soil",
        ("forgone_sink", *IMPACTS),
        works.forgone_soil,
        GROWTH,
        of_soil=True,
    ),
    Term(
        "felling_anyway",
        "Difference if the forest would be felled anyway",
        ("impact_managed",),
        works.felling_anyway,
        slopes=_slopes_of_growth,
    ),
    Term(
        "managed_soil",
        "Difference in the soil if the forest would be felled anyway",
        ("impact_managed",),
        works.managed_soil,
        of_soil=True,
    ),
]
# Each of these totals holds the one before it, so the balance can lead from one to the next.
BALANCE_TOTALS = ("clearing", "net", "impact", "impact_managed")


def terms_in(*totals: str) -> list[Term]:
    """The terms that count in any of these totals."""
    return [term for term in TERMS if set(totals) & set(term.counts_in)]


def all_totals() -> list[str]:
    return list(dict.fromkeys(name for term in TERMS for name in term.counts_in))


def balance_steps() -> dict[str, list[Term]]:
    """For each of BALANCE_TOTALS, the terms that it adds to the one before it."""
    return {
        name: [term for term in terms_in(name) if term not in terms_in(*BALANCE_TOTALS[:number])]
        for number, name in enumerate(BALANCE_TOTALS)
    }


def total(name: str, by_term: Mapping[str, Array]) -> Array:
    """One total, from the amounts of its terms by their names."""
    summed: Array = np.sum([by_term[term.name] for term in terms_in(name)], axis=0)
    return summed


class Account(NamedTuple):
    """The terms of some pieces, by their names."""

    t_co2e_ha: dict[str, Array]  # by piece, over the period
    first_year_t_co2e_ha: dict[str, Array]  # by piece
    annual_t_co2e: dict[str, dict[str, Array]]  # by component: group x year


def account(job_works: Works, area_ha: Array, group: Ints, group_count: int) -> Account:
    """Every term, for each piece and for each group of pieces in every year."""
    group_ha = (group == np.arange(group_count)[:, None]) * area_ha  # group x piece
    found = Account({}, {}, {})
    for term in TERMS:
        flows = term.calculate(job_works)
        yearly = _by_year(job_works, flows)
        found.t_co2e_ha[term.name] = yearly.sum(axis=0)
        found.first_year_t_co2e_ha[term.name] = yearly[0].copy()
        found.annual_t_co2e[term.name] = {name: group_ha @ flow.T for name, flow in flows.items()}
    return found


def per_hectare(job_works: Works, terms: Iterable[Term]) -> dict[str, Array]:
    """These terms over the period, t CO2e/ha by piece."""
    return {term.name: _by_year(job_works, term.calculate(job_works)).sum(axis=0) for term in terms}


def _by_year(job_works: Works, flows: Flows) -> Array:
    """All components together: year x piece, t CO2e/ha."""
    return sum(flows.values(), np.zeros((job_works.years, job_works.count)))


def by_component(job_works: Works, flows: Flows) -> Array:
    """Flows over the period: COMPONENTS x piece, t CO2e/ha. Other components are left out."""
    nothing = np.zeros((1, job_works.count))
    return np.array([flows.get(name, nothing).sum(axis=0) for name in COMPONENTS])
