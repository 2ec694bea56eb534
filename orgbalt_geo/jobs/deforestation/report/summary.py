"""The summary on the first page, and the conclusions."""

from collections.abc import Iterator

from orgbalt_geo.common.classes import FODDER
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.deforestation.report import alternatives, changes, neighbours, offsets, works
from orgbalt_geo.jobs.deforestation.report.scenarios import SHOWN_HA, Run, Scenario, hectares
from orgbalt_geo.jobs.deforestation.result_warnings import MIN_T_CO2E, is_far_apart
from orgbalt_geo.jobs.deforestation.treatments import FIRST_USES
from orgbalt_geo.model import ledger
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.units import CO2_PER_C
from orgbalt_geo.model.uses import BUILT, TEMPORARY, needs_peat
from orgbalt_geo.outputs.report import sections
from orgbalt_geo.outputs.report.document import Document

MAX_DESCRIBED = 3  # of more scenarios, only the best has its totals in sentences


def write(doc: Document, run: Run) -> None:
    scenarios, best, years = run.scenarios, run.ranked[0], sections.period(run)
    doc.heading(tr("Summary"), new_page=True)
    doc.say(
        tr(
            "This report assesses how the works will change the greenhouse gas (GHG) emissions of "
            "the land over {years}.",
            years=years,
        )
    )
    if run.has_forest:
        doc.add(
            tr(
                "Their impact is the difference from leaving the land as it is and the forest "
                "unfelled."
            )
        )
    else:
        doc.add(tr("Their impact is the difference from leaving the land as it is."))
    doc.add(
        tr("A positive figure is an emission, in tonnes of carbon dioxide equivalent (t CO₂e).")
    )
    described = scenarios if len(scenarios) <= MAX_DESCRIBED else [best]
    for one in scenarios:
        if one.name in [other.name for other in described]:
            _impact(doc, one)
            changes.headline(doc, one)
            neighbours.headline(doc, one)
            doc.add(_largest_sources(doc, one))
        else:
            doc.say(_largest_sources(doc, one))
        for caution in _cautions(doc, one):
            doc.say(caution, "caution")
        offsets.headline(doc, one)
    if len(scenarios) > 1:
        alternatives.verdict(doc, run)
    totals = run.totals_shown
    if run.has_peat:
        totals.insert(2, "impact_tier1_t_co2e")
    if "offsets" in run.tables:
        totals.append(offsets.RESIDUAL)
    areas = ["area_ha", "deforested_area_ha"] if run.has_forest else ["area_ha"]
    columns = ["scenario", *areas, *totals]
    title = tr("The main results over {years}", years=years)
    doc.table("summary", title, run.tables["summary"], columns)
    _for_an_inventory(doc, run, described)
    for one in scenarios:
        _left_out(doc, one)
    if run.has_turbines:
        text = gettext_noop(
            "The figures concern the land alone. They include neither the making and building of "
            "the turbines nor the fossil emissions that their electricity avoids."
        )
    else:
        text = gettext_noop(
            "The figures concern the land alone. They include neither machines and materials nor "
            "any emissions that the works avoid elsewhere."
        )
    doc.say(tr(text))


def _impact(doc: Document, one: Scenario) -> None:
    totals = one.totals
    if one.has_forest:
        text = gettext_noop(
            "Scenario {name} takes {area} ha and deforests {forest} ha of that, and its impact is "
            "about {impact} t CO₂e."
        )
    else:
        text = gettext_noop(
            "Scenario {name} takes {area} ha and deforests none of it, and its impact is about "
            "{impact} t CO₂e."
        )
    doc.say(
        tr(
            text,
            name=one.name,
            area=hectares(doc, totals["area_ha"]),
            forest=hectares(doc, totals["deforested_area_ha"]),
            impact=one.headline(doc),
        ),
        "lead",
    )
    sections.add_interval(doc, one.interval())
    per_ha = doc.headline(totals["impact_t_co2e"] / totals["area_ha"])
    if totals["turbines"] > 1:
        doc.add(
            tr(
                "The mean is {per_turbine} t per turbine and {per_ha} t per hectare.",
                per_turbine=doc.headline(totals["impact_t_co2e"] / totals["turbines"]),
                per_ha=per_ha,
            )
        )
    else:
        doc.add(tr("The mean is {per_ha} t per hectare.", per_ha=per_ha))

    if one.has_forest:
        doc.add(
            tr(
                "Against managed forest, the impact is about {managed} t CO₂e.",
                managed=one.headline(doc, "impact_managed_t_co2e"),
            )
        )
        sections.add_interval(doc, one.interval("impact_managed_t_co2e"))


def _largest_sources(doc: Document, one: Scenario) -> str:
    """A sentence on the two largest sources, or as many as make more than half."""
    balance = one.balance()
    sources = {term.name: term.source for term in ledger.terms_in("impact") if term.source}
    if not one.has_forest:
        of_plants = [name for name, source in sources.items() if source == ledger.OTHER_POOLS]
        sources |= dict.fromkeys(of_plants, gettext_noop("the lost vegetation"))
    by_source = balance[list(sources)].groupby(sources, sort=False).sum()
    emitted = by_source[by_source >= 0.5].sort_values(ascending=False)
    if emitted.empty:
        return tr("In scenario {name}, no source adds as much as a tonne of CO₂e.", name=one.name)
    shares = emitted / by_source.clip(lower=0).sum()
    count = max(2, 1 + (shares.cumsum() <= 0.5).sum())
    parts = [f"{tr(source)} ({doc.percent(share)})" for source, share in shares[:count].items()]
    if by_source.min() <= -0.5 or one.totals["impact_t_co2e"] < 0:
        text = gettext_noop(
            "Before the negative rows of its balance are taken off, the emissions of scenario "
            "{name} come mostly from {parts}."
        )
    elif one.totals["afforestation_t_co2e"]:
        text = gettext_noop(
            "Before the new forest's growth is taken off, the impact of scenario {name} comes "
            "mostly from {parts}."
        )
    else:
        text = gettext_noop("The impact of scenario {name} comes mostly from {parts}.")
    return tr(text, name=one.name, parts=doc.listed(parts))


def _cautions(doc: Document, one: Scenario) -> Iterator[str]:
    """What must be read with a scenario's totals: a negative one, or a far second opinion."""
    totals = one.totals
    negative_below = -MIN_T_CO2E * totals["area_ha"]
    has_regime = not one.rows("works")["use"].isin(FIRST_USES).all()
    if totals["impact_t_co2e"] < negative_below and has_regime and not one.has_forest:
        yield tr(
            "The impact of scenario {name} is negative, because the land emits less or holds more "
            "carbon under its new use than today. That lasts only as long as the use does.",
            name=one.name,
        )
    elif totals["impact_t_co2e"] < negative_below:
        yield tr(
            "The impact of scenario {name} is negative, and should not be claimed as a benefit. "
            "The warnings in this report give the cause.",
            name=one.name,
        )
    else:
        if totals["net_t_co2e"] < negative_below:
            yield tr(
                "The net of scenario {name} is negative, but is no benefit of the works: it leaves "
                "out what the forest would have taken up without them.",
                name=one.name,
            )
        if totals["impact_managed_t_co2e"] < negative_below:
            yield tr(
                "Against managed forest, the impact of scenario {name} is negative. It should not "
                "be claimed as a benefit, as it depends on when the stands would be felled.",
                name=one.name,
            )
    if is_far_apart(totals["impact_t_co2e"], totals["impact_tier1_t_co2e"]):
        yield tr(
            "With IPCC's Tier 1 factors for peat, the impact of scenario {name} is about {tier1} t "
            "CO₂e instead of {impact} t. The two are far apart, so both should be quoted.",
            name=one.name,
            tier1=one.headline(doc, "impact_tier1_t_co2e"),
            impact=one.headline(doc),
        )


def _for_an_inventory(doc: Document, run: Run, described: list[Scenario]) -> None:
    """Say which figure is the one to set beside a national inventory, and why."""
    if not run.has_forest:
        doc.say(
            tr(
                "A national GHG inventory counts what happens on the land. No forest growth is "
                "forgone here, so the impact is also the figure to set beside an inventory or a "
                "climate target."
            )
        )
        return
    doc.say(
        tr(
            "The impact is the figure for a decision. The figure to set beside a national GHG "
            "inventory or a climate target is the net, because an inventory counts what happens on "
            "the land, and no growth that is forgone."
        )
    )
    for one in described:
        doc.add(
            tr(
                "Over the whole period, the net of scenario {name} is about {net} t CO₂e.",
                name=one.name,
                net=one.headline(doc, "net_t_co2e"),
            )
        )
    if not run.departures():
        doc.add(tr("The net follows the method of Lazdiņš (2024)."))


def _grassland_t_co2e_ha(factors: Factors) -> float:
    """The impact of building on fodder grassland on mineral soil."""
    constants = factors.constants
    soil_t_c_ha = constants["mineral_soil_t_c_ha"] * constants["mineral_soil_loss_share"]
    return float(CO2_PER_C * (factors.soil.open_vegetation_t_c_ha[FODDER] + soil_t_c_ha))


def _left_out(doc: Document, one: Scenario) -> None:
    totals = one.totals
    if totals["uncovered_area_ha"] >= SHOWN_HA:
        whole_ha = totals["area_ha"] + one.left_out_ha
        if one.rows("works")["use"].isin([BUILT, TEMPORARY]).all():
            text = gettext_noop(
                "In scenario {name}, the data have no stand for {area} ha, which is {share} of "
                "the footprint. That ground is left out of the totals, so they are too low unless "
                "it is built on already."
            )
            examples = gettext_noop(
                "It would add about {grassland} t CO₂e as grassland on mineral soil, and "
                "{like_rest} t at the mean per hectare of the rest. Forest or peat there could add "
                "more than either."
            )
        else:
            text = gettext_noop(
                "In scenario {name}, the data have no stand for {area} ha, which is {share} of "
                "the footprint. That ground is left out of the totals."
            )
            examples = gettext_noop(
                "At the mean per hectare of the rest it would add about {like_rest} t CO₂e, but "
                "that depends on what the land is."
            )
        doc.say(
            tr(
                text,
                name=one.name,
                area=hectares(doc, totals["uncovered_area_ha"]),
                share=doc.percent(totals["uncovered_area_ha"] / whole_ha),
            ),
            "caution",
        )
        uncovered_ha = totals["uncovered_area_ha"]
        doc.add(
            tr(
                examples,
                grassland=doc.headline(_grassland_t_co2e_ha(one.run.factors) * uncovered_ha),
                like_rest=doc.headline(totals["impact_t_co2e"] / totals["area_ha"] * uncovered_ha),
            )
        )
    sections.skipped(doc, totals["skipped_stands"], totals["skipped_area_ha"], f"{one.name}: ")


def conclusions(doc: Document, run: Run) -> None:
    doc.heading(tr("Conclusions"))
    for one in run.scenarios:
        doc.say(
            tr(
                "Over {years}, the impact of scenario {name} is about {impact} t CO₂e, or "
                "{yearly} t a year on average. The first year alone brings {first} t.",
                years=sections.period(run),
                name=one.name,
                impact=one.headline(doc),
                yearly=doc.headline(one.totals["impact_t_co2e"] / run.job.years),
                first=doc.headline(one.rows("impact_by_year")["impact_t_co2e"].iloc[0]),
            ),
            "item",
        )
        for caution in _cautions(doc, one):
            doc.add(caution)
        offsets.headline(doc, one, "item")
    if len(run.scenarios) > 1:
        alternatives.verdict(doc, run, "item")
    if sentence := works.largest_kind(doc, run.ranked[0], doc.headline):
        doc.say(sentence, "item")
    _keeping_off_peat(doc, run.ranked[0])
    _what_is_counted_on(doc, run.ranked[0])
    for one in run.scenarios:
        if one.left_out_ha >= SHOWN_HA:
            doc.say(
                tr(
                    "The assessment is incomplete for {area} ha of scenario {name}, for which "
                    "there are no usable data.",
                    area=hectares(doc, one.left_out_ha),
                    name=one.name,
                ),
                "item",
            )
    request = tr(
        "Add the author's judgement of the impact's significance, and the measures to which the "
        "developer commits"
    )
    doc.say(doc.gap("conclusions", request), "item")


def _keeping_off_peat(doc: Document, one: Scenario) -> None:
    """Compare the soils under the use that takes most land, as other uses would blur that."""
    soils = one.rows("impact_by_soil").query("area_ha > 0")
    by_use_ha = soils.groupby("use")["area_ha"].sum()
    soils = soils[soils["use"] == by_use_ha.idxmax()]
    if needs_peat(by_use_ha.idxmax(), one.run.factors):
        return
    cleared_t_co2e = (soils["impact_t_co2e_ha"] * soils["area_ha"]).groupby(soils["soil"]).sum()
    per_ha = cleared_t_co2e / soils.groupby("soil")["area_ha"].sum()
    if len(per_ha) == 2 and per_ha["organic"] > per_ha["mineral"]:
        doc.say(
            tr(
                "In scenario {name}, a hectare on organic soil has an impact of about {organic} t "
                "CO₂e, against {mineral} t on mineral soil. Keeping the works off peat may "
                "therefore lower the impact.",
                name=one.name,
                organic=doc.headline(per_ha["organic"]),
                mineral=doc.headline(per_ha["mineral"]),
            ),
            "item",
        )
        if len(by_use_ha) > 1:
            use = doc.word("use", by_use_ha.idxmax())
            doc.add(tr("Both figures are for the use “{use}”.", use=use))


def _what_is_counted_on(doc: Document, one: Scenario) -> None:
    """What the figures assume will be done to the ground afterwards."""
    balance, later_years = one.balance(), one.rows("works")["later_year"].dropna()
    if len(later_years):
        doc.say(
            tr(
                "The figures of scenario {name} count on a change of use from {year}. They hold "
                "only if that is carried out.",
                name=one.name,
                year=later_years.min(),
            ),
            "item",
        )
    saved = -balance[["replanted_peat", "reinstated_vegetation", "replanting"]].sum()
    if saved < 0.5:
        return
    if balance["reinstated_vegetation"]:
        text = gettext_noop(
            "In scenario {name}, reinstating and replanting take about {saved} t CO₂e off the net."
        )
    elif balance["forgone_soil"]:  # replanting moves that too, so only the net's rise is known
        text = gettext_noop(
            "The figures count on {area} ha being replanted in scenario {name}. If it is not, the "
            "net is about {saved} t CO₂e higher."
        )
    else:
        text = gettext_noop(
            "The figures count on {area} ha being replanted in scenario {name}. If it is not, "
            "the impact is about {saved} t CO₂e higher."
        )
    area = hectares(doc, one.rows("replanting")["replanted_area_ha"].sum())
    doc.say(tr(text, area=area, name=one.name, saved=doc.headline(saved)), "item")
