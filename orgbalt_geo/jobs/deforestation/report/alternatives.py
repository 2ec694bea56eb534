"""Which layout emits less, and what the planning tools found."""

import numpy as np

from orgbalt_geo.common.i18n import gettext_noop, tr, trn
from orgbalt_geo.jobs.deforestation.keys import Compensation, Payback
from orgbalt_geo.jobs.deforestation.report import maps, offsets, siting
from orgbalt_geo.jobs.deforestation.report.scenarios import Run, Scenario, without_empty_notes
from orgbalt_geo.landscape import uncertainty
from orgbalt_geo.model.uses import needs_peat
from orgbalt_geo.outputs.report import charts, sections
from orgbalt_geo.outputs.report.blocks import Style
from orgbalt_geo.outputs.report.document import Document

CLEAR_SHARE = 0.975  # of the simulations, for a difference to count as real
SMALL_SHARE = 0.05  # of the impact, for a difference with no interval


def write(doc: Document, run: Run) -> None:
    job = run.job
    doc.heading(tr("Alternatives and mitigation"))
    doc.say(
        tr(
            "The alternative of not building is the baseline of every figure here, so its impact "
            "is zero."
        )
    )
    if len(run.scenarios) > 1:
        _compared(doc, run)
    else:
        doc.add(tr("Only one layout has been assessed."))
    if job.cost_map:
        doc.subheading(tr("Where the works would emit least"))
        doc.say(
            tr(
                "The map shows what a hectare would emit under the use “{use}”, without drainage, "
                "excavation or a later use. It is also in the file cost_map.tif.",
                use=doc.word("use", job.cost_map.use),
            )
        )
        if needs_peat(job.cost_map.use, run.factors):
            doc.add(tr("Mineral soil can't have that use, and is left blank."))
        title = doc.label(f"{job.cost_map.objective}_t_co2e_ha")
        doc.picture("cost_map", title, maps.cost_map(doc, run))
    if job.siting:
        siting.write(doc, run, job.siting)
    if job.payback:
        _payback(doc, run, job.payback)
    if "offsets" in run.tables:
        offsets.write(doc, run)
    if job.compensation:
        _compensation(doc, run, job.compensation)


def verdict(doc: Document, run: Run, style: Style = "") -> None:
    """Say whether the two best layouts really differ."""
    best, second = run.ranked[:2]
    gap = second.totals["impact_t_co2e"] - best.totals["impact_t_co2e"]
    if gap < 0.5:
        doc.say(tr("{best} and {second} emit the same.", best=best.name, second=second.name), style)
        return
    first, later = sorted((best, second), key=lambda one: one.number)
    differences = uncertainty.difference_names(list(run.job.scenarios))
    paired = sections.interval(run, "impact_t_co2e", differences[first.name, later.name])
    doc.say(
        tr(
            "Scenario {best} has the smallest impact, about {gap} t CO₂e less than scenario "
            "{second}.",
            best=best.name,
            gap=doc.headline(gap, sections.half_width(paired)),
            second=second.name,
        ),
        style,
    )
    if paired is not None:
        share = paired["above_zero_share" if later is second else "below_zero_share"]
        if share == 1:
            text = gettext_noop("The difference is real: it holds in all the simulations.")
        elif share >= CLEAR_SHARE:
            text = gettext_noop("The difference is real: it holds in {share} of the simulations.")
        else:
            text = gettext_noop(
                "The difference is not certain: it holds in only {share} of the simulations."
            )
        doc.add(tr(text, share=doc.percent(share)))
    elif gap < SMALL_SHARE * abs(second.totals["impact_t_co2e"]):
        doc.add(tr("The difference is small, and has not been tested against the uncertainty."))
    if best.totals["impact_tier1_t_co2e"] > second.totals["impact_tier1_t_co2e"]:
        doc.add(tr("With IPCC's Tier 1 factors for peat, the order is the opposite."))
    if _with_left_out_t_co2e(best) > _with_left_out_t_co2e(second):
        doc.add(
            tr("If the ground that is left out emits like the rest, the order is the opposite.")
        )
    counts = best.totals["turbines"], second.totals["turbines"]
    if all(counts) and counts[0] != counts[1]:
        doc.add(
            tr(
                "Their numbers of turbines differ, and per turbine the impacts are about {best} "
                "and {second} t.",
                best=doc.headline(best.totals["impact_t_co2e"] / counts[0]),
                second=doc.headline(second.totals["impact_t_co2e"] / counts[1]),
            )
        )


def _with_left_out_t_co2e(one: Scenario) -> float:
    """The impact of the whole footprint, at the mean per hectare of what was assessed."""
    return float(one.totals["impact_t_co2e"] * (1 + one.left_out_ha / one.totals["area_ha"]))


def _compared(doc: Document, run: Run) -> None:
    doc.subheading(tr("The layouts compared"))
    verdict(doc, run)
    summary = run.tables["summary"]
    per_turbine = summary["impact_t_co2e"] / summary["turbines"].where(summary["turbines"] > 0)
    table = summary[["scenario", "turbines", "area_ha", "impact_t_co2e"]].assign(
        impact_per_turbine_t_co2e=per_turbine,
        impact_t_co2e_ha=summary["impact_t_co2e"] / summary["area_ha"],
    )
    if not run.has_turbines:
        table = table.drop(columns=["turbines", "impact_per_turbine_t_co2e"])
    doc.table("summary", tr("The scenarios compared"), table)


def _payback(doc: Document, run: Run, keys: Payback) -> None:
    doc.subheading(tr("Payback"))
    grid = keys.grid_g_co2e_kwh
    factors = [doc.exact(g) + (f" ({year})" if len(grid) > 1 else "") for year, g in grid.items()]
    doc.say(
        tr(
            "The plant is taken to run at {share} of its capacity, over a life of {years}, "
            "and to replace electricity that emits {grid} g CO₂e/kWh. These figures are the "
            "user's. The avoided emissions are no part of the land totals.",
            share=doc.percent(keys.capacity_factor),
            years=trn("{n} year", "{n} years", keys.operating_years),
            grid=doc.listed(factors),
        )
    )
    if not keys.life_cycle_t_co2e_mw:
        doc.add(
            tr("The plant's own emissions are not counted, so only those of the land are repaid.")
        )
    for one in run.scenarios:
        year = one.rows("payback")["impact_payback_year"].iloc[0]
        if year.isdigit():
            text = gettext_noop("Scenario {name} has paid back its emissions from {year}.")
        else:
            text = gettext_noop(
                "Scenario {name} does not pay back its emissions within the period."
            )
        doc.add(tr(text, name=one.name, year=year))
    columns = ["scenario", "capacity_mw", "electricity_gwh", "impact_t_co2e", "life_cycle_t_co2e"]
    columns += ["avoided_t_co2e", "impact_land_g_co2e_kwh", "impact_total_g_co2e_kwh"]
    columns += ["impact_payback_year"]
    title = tr("Emissions per unit of electricity, and payback")
    doc.table("payback", title, run.tables["payback"], columns, across=True)
    curves = {
        one.name: one.rows("payback_yearly")["impact_balance_t_co2e"].to_numpy()
        for one in run.scenarios
    }
    figure = charts.lines(doc, np.array(run.job.period), {"": curves}, doc.unit("t CO2e"))
    doc.picture("payback", tr("Cumulative emissions minus those avoided"), figure)


def _compensation(doc: Document, run: Run, keys: Compensation) -> None:
    doc.subheading(tr("Compensating afforestation"))
    doc.say(
        tr(
            "Planting one of these areas in {start} would cancel the impact that arises up to the "
            "end of {year}, after the risk deduction and without substitution. Later emissions "
            "are not covered. The new forest follows the growth tables of site class I, so on "
            "poorer ground more land is needed.",
            start=run.job.start_year,
            year=keys.by_year,
        )
    )
    columns = ["scenario", "species", "impact_to_cancel_t_co2e", "removal_t_co2e_ha"]
    table = run.tables["compensation"][[*columns, "impact_compensation_area_ha", "note"]]
    doc.table("compensation", tr("Area to plant, by species"), without_empty_notes(table))
