"""The results: the balance, and the tables from which each of its rows can be checked."""

import numpy as np
import pandas as pd

from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.deforestation.hectare import peat_t_co2_ha_per_m
from orgbalt_geo.jobs.deforestation.report import works
from orgbalt_geo.jobs.deforestation.report.scenarios import (
    WOODED,
    Run,
    Scenario,
    hectares,
    in_class_order,
    tonnes,
)
from orgbalt_geo.jobs.deforestation.study_tables import LOSSES
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.model.ledger import BALANCE_TOTALS
from orgbalt_geo.model.uses import BUILT
from orgbalt_geo.outputs.report import charts
from orgbalt_geo.outputs.report.blocks import Cell
from orgbalt_geo.outputs.report.document import REF_PLACE, Document
from orgbalt_geo.spatial.coordinate_systems import M2_PER_HA

MAX_PANELS = 4  # side by side in a figure
OTHER_PEAT_TERMS = (
    "later_peat",
    "excavated_peat",
    "digging_floor",
    "replanted_peat",
    "forgone_soil",
)
EQUAL_SHARE = 0.05  # turbines whose impacts lie this close are not ranked


def write(doc: Document, run: Run) -> None:
    doc.heading(tr("Results"))
    _balance(doc, run)
    works.results(doc, run)
    if run.tables["summary"]["carbon_loss_t_c"].any():
        _losses(doc, run)
    if run.has_peat:
        _peat(doc, run)
    if run.has_forest:
        _growth(doc, run)
    if run.has_turbines:
        _turbines(doc, run)
    _over_time(doc, run)


def _balance(doc: Document, run: Run) -> None:
    wide = pd.DataFrame({one.name: one.balance() for one in run.scenarios})
    is_total = wide.index.isin(BALANCE_TOTALS)
    shown = is_total | wide.index.map(run.has_term).to_numpy(bool)
    if not run.has_forest:  # all the totals are equal
        shown &= ~is_total | (wide.index == "impact")
    wide, is_total = wide[shown], is_total[shown]
    doc.subheading(tr("The balance"))
    doc.say(
        tr(
            "The balance leads from the carbon that is lost to the impact. Each row in bold is "
            "the sum of all the plain rows above it. Rows are rounded, so a sum may differ from "
            "them by a unit or two."
        )
    )
    names = [run.item_name(doc, item) for item in wide.index]
    doc.cells_table(
        "balance",
        tr("From the gross loss to the impact, t CO₂e"),
        [Cell(doc.label("item")), *(Cell(name, "key") for name in wide)],
        [
            [Cell(name), *(Cell(tonnes(doc, value), "t_co2e") for value in values)]
            for name, values in zip(names, wide.to_numpy(), strict=True)
        ],
        total_rows=np.flatnonzero(is_total).tolist(),
    )
    drawn = slice(0, wide.index.get_loc("impact") + 1)
    panels = {name: values[drawn].to_numpy() for name, values in wide.iloc[:, :MAX_PANELS].items()}
    figure = charts.waterfall(doc, names[drawn], panels, is_total[drawn], doc.unit("t CO2e"))
    doc.picture("waterfall", tr("The balance step by step"), figure)
    for one in run.scenarios:
        if not one.has_forest:
            continue
        totals = one.totals
        if one.run.has_other_uses and totals["afforestation_t_co2e"] < 0:
            text = gettext_noop(
                "In scenario {name}, the change of land use emits {clearing} t CO₂e and new forest "
                "removes {removed} t, which leaves a net of {net} t. The forgone sink of {sink} t "
                "brings the impact to {impact} t."
            )
        elif totals["afforestation_t_co2e"] < 0:
            text = gettext_noop(
                "In scenario {name}, clearing emits {clearing} t CO₂e and replanted forest "
                "removes {removed} t, which leaves a net of {net} t. The forgone sink of {sink} t "
                "brings the impact to {impact} t."
            )
        else:
            text = gettext_noop(
                "In scenario {name}, the net is {net} t CO₂e. The forgone sink of {sink} t brings "
                "the impact to {impact} t."
            )
        doc.say(
            tr(
                text,
                name=one.name,
                clearing=tonnes(doc, totals["clearing_t_co2e"]),
                removed=tonnes(doc, -totals["afforestation_t_co2e"]),
                net=tonnes(doc, totals["net_t_co2e"]),
                sink=tonnes(doc, totals["forgone_sink_t_co2e"]),
                impact=tonnes(doc, totals["impact_t_co2e"]),
            )
        )
        managed = tonnes(doc, totals["impact_managed_t_co2e"])
        doc.add(tr("Against managed forest it is {managed} t.", managed=managed))
        if abs(in_soil := one.balance()["forgone_soil"]) >= 0.5:
            doc.add(
                tr(
                    "The forgone sink is the sum of two rows, of which the soil's is {soil} t.",
                    soil=tonnes(doc, in_soil),
                )
            )
        if (ended := -one.balance()["replanted_peat"]) >= 0.5:
            doc.add(
                tr(
                    "The net is already less the {ended} t that reinstated peat no longer emits.",
                    ended=tonnes(doc, ended),
                )
            )
        if totals["substitution_t_co2e"] <= -0.5:
            doc.add(
                tr(
                    "If the new forest's wood fuel replaces natural gas, a further {saved} t is "
                    "avoided, which is in none of these totals.",
                    saved=tonnes(doc, -totals["substitution_t_co2e"]),
                )
            )


def _losses(doc: Document, run: Run) -> None:
    doc.subheading(tr("The carbon that is lost"))
    doc.say_with_ref(
        tr(
            "A tonne of carbon becomes 44/12 t of CO₂, which gives the first rows of the balance "
            "({balance}). The carbon that is lost is given here by pool.",
            balance=REF_PLACE,
        ),
        "balance",
    )
    title = tr("Carbon lost")
    losses = run.tables["losses"]
    pools = [name for name in LOSSES[:-1] if losses[name].any()]
    doc.table("losses", title, losses, ["scenario", *pools, LOSSES[-1]], across=True)


def _peat(doc: Document, run: Run) -> None:
    doc.subheading(tr("Organic soil"))
    doc.say(
        tr(
            "The emission of peat that is left in place is its yearly emission under the works, "
            "less that of today, times the years that it lasts."
        )
    )
    for one in run.scenarios:
        totals, soils = one.totals, one.rows("impact_by_soil")
        organic = soils[soils["soil"] == "organic"].sort_values(["use", "water", "nutrients"])
        peat = organic[organic["area_ha"] > 0]
        peat_t_co2e = organic["impact_t_co2e"].sum()
        if len(peat) and len(organic) < len(soils) and 0 < peat_t_co2e < totals["impact_t_co2e"]:
            doc.say(
                tr(
                    "In scenario {name}, organic soil has {area_share} of the area and {share} of "
                    "the impact, with all that grows on it.",
                    name=one.name,
                    area_share=doc.percent(totals["organic_area_ha"] / totals["area_ha"]),
                    share=doc.percent(peat_t_co2e / totals["impact_t_co2e"]),
                )
            )
        else:
            doc.say(
                tr(
                    "Scenario {name} has {area} ha of organic soil.",
                    name=one.name,
                    area=hectares(doc, totals["organic_area_ha"]),
                )
            )
        _depths(doc, one)
        if totals.get("drained_area_ha"):
            doc.add(
                tr(
                    "Beside the works, {area} ha of peat is drained, which adds {added} t CO₂e.",
                    area=hectares(doc, totals["drained_area_ha"]),
                    added=tonnes(doc, totals["drainage_t_co2e"]),
                )
            )
        tier1, impact = (tonnes(doc, totals[f"impact{by}_t_co2e"]) for by in ("_tier1", ""))
        if tier1 != impact:
            doc.add(
                tr(
                    "With IPCC's Tier 1 factors, the impact is {tier1} t CO₂e instead of {impact} "
                    "t.",
                    tier1=tier1,
                    impact=impact,
                )
            )
        if len(peat):
            _peat_tables(doc, one, peat)


def _peat_tables(doc: Document, one: Scenario, peat: pd.DataFrame) -> None:
    """The emission of peat in place, and its other terms: beside it if there is only one."""
    classes = ["water", "nutrients", "area_ha"]
    if (peat["use"] != BUILT).any():
        classes.insert(0, "use")
    columns = [*classes, "soil_before_t_co2e_yr", "soil_after_t_co2e_yr"]
    columns += ["emitting_years", "peat_in_place_t_co2e"]
    others = [f"{name}_t_co2e" for name in OTHER_PEAT_TERMS if round(one.balance()[name])]
    if len(others) == 1:
        columns.append(others.pop())
    title = tr("Emissions of the peat under the works") + one.suffix
    doc.table("impact_by_soil", title, peat, columns, total=True)
    if others:
        title = tr("The other rows of the balance for that peat") + one.suffix
        doc.table("impact_by_soil", title, peat, [*classes, *others], total=True)


def _depths(doc: Document, one: Scenario) -> None:
    """Add the peat's depths, and what is dug, to the last paragraph."""
    known = one.run.layer("pieces", one.name).dropna(subset="peat_depth_m")
    if known.empty:
        return
    depths_m = known["peat_depth_m"]
    least, most = doc.number(depths_m.min(), 2), doc.number(depths_m.max(), 2)
    if least == most:
        text = gettext_noop("The peat's depth is given on {area} ha, where it is {mean} m.")
    else:
        text = gettext_noop(
            "The peat's depth is given on {area} ha, where it is {mean} m on average and from "
            "{least} to {most} m."
        )
    mean = doc.number(np.average(depths_m, weights=known["area_ha"]), 2)
    area = hectares(doc, known["area_ha"].sum())
    doc.add(tr(text, area=area, mean=mean, least=least, most=most))
    if dug_t_co2 := one.totals["excavated_peat_t_co2e"]:
        t_co2_m3 = peat_t_co2_ha_per_m(one.run.job, one.run.factors) / M2_PER_HA
        doc.add(
            tr(
                "The works dig out {volume} m³ of it, and each cubic metre gives {factor} t CO₂.",
                volume=doc.number(dug_t_co2 / t_co2_m3, 0),
                factor=doc.number(t_co2_m3, 3),
            )
        )


def _growth(doc: Document, run: Run) -> None:
    doc.subheading(tr("Growth that is lost and gained"))
    doc.say(
        tr(
            "The forgone sink and the removal by replanted forest are each an area times a figure "
            "per hectare. Young stands and clear-cuts have little carbon to lose at once, but "
            "much growth ahead of them."
        )
    )
    if run.has_term("forgone_soil"):
        doc.add(tr("The forgone sink here includes that in the soil."))
    columns = ["land_use", "species", "area_ha", "forgone_sink_t_co2e_ha", "forgone_sink_t_co2e"]
    if run.replants:
        columns += ["replanted_area_ha", "afforestation_t_co2e_ha", "afforestation_t_co2e"]
    for one in run.scenarios:
        rows = in_class_order(one.rows("impact_by_cover"), ["land_use", "species"])
        rows = rows[rows["land_use"].isin(WOODED) & (rows["area_ha"] > 0)]
        if one.has_forest:
            title = tr("The forgone sink and replanting, by the forest that is cleared")
            doc.table("impact_by_cover", title + one.suffix, rows, columns, total=True)


def _turbines(doc: Document, run: Run) -> None:
    doc.subheading(tr("The turbines"))
    doc.say(tr("The third annex shows the ground of each turbine."))
    if run.has_shared_works:
        doc.add(tr("Each turbine's figures include an equal share of the shared works."))
    scenarios = [one for one in run.scenarios if one.totals["turbines"]]
    parts = ["net_t_co2e", "forgone_sink_t_co2e"] if run.has_forest else ["impact_t_co2e"]
    panels = {
        one.name: one.rows("turbines").set_index("turbine")[parts].rename(columns=doc.label)
        for one in scenarios
    }
    if max(map(len, panels.values())) > 2:
        title = tr("The impact of each turbine")
        doc.picture("turbines", title, charts.bar_panels(doc, panels, doc.unit("t CO2e")))
    for one in scenarios:
        rows = one.rows("turbines")
        if len(rows) > 1:
            _spread(doc, one, rows)
        else:
            doc.say(
                tr(
                    "Scenario {name} has one turbine, which carries its whole impact.",
                    name=one.name,
                )
            )
        _shared_works(doc, one)
        columns = ["turbine", "area_ha", "organic_area_ha", "impact_t_co2e"]
        if run.has_forest:
            columns[3:3] = ["clearing_t_co2e", "afforestation_t_co2e", *parts]
        doc.table("turbines", tr("Results per turbine") + one.suffix, rows, columns, total=True)


def _shared_works(doc: Document, one: Scenario) -> None:
    trace = one.run.trace
    is_shared = (trace["scenario"] == one.name) & (trace["turbine"] == SHARED)
    impact_t_co2e = trace.loc[is_shared, "impact_t_co2e"].sum()
    area_ha, count = one.rows("turbines")["shared_area_ha"].sum(), one.totals["turbines"]
    if not area_ha:
        return
    if count == 1:
        text = gettext_noop("Its other works take {area} ha and give {impact} t.")
    else:
        text = gettext_noop(
            "The shared works take {area} ha and give {impact} t, of which each "
            "turbine carries {each} t."
        )
    impact, each = tonnes(doc, impact_t_co2e), tonnes(doc, impact_t_co2e / count)
    doc.add(tr(text, area=hectares(doc, area_ha), impact=impact, each=each))


def _spread(doc: Document, one: Scenario, rows: pd.DataFrame) -> None:
    ranked = rows.sort_values("impact_t_co2e", ascending=False)
    most, least = ranked.iloc[0], ranked.iloc[-1]
    mean_t_co2e = rows["impact_t_co2e"].mean()
    if most["impact_t_co2e"] - least["impact_t_co2e"] < max(1, EQUAL_SHARE * abs(mean_t_co2e)):
        doc.say(
            tr(
                "In scenario {name}, the impact per turbine is about {impact} t CO₂e.",
                name=one.name,
                impact=tonnes(doc, mean_t_co2e),
            )
        )
        return
    # A turbine is named only if the table shows it apart from the next.
    is_apart = ranked["impact_t_co2e"].round().diff().ne(0).to_numpy()  # from the one before it
    if is_apart[1] and is_apart[-1]:
        text = gettext_noop(
            "In scenario {name}, turbine {most} has the largest impact, {high} t CO₂e, and "
            "turbine {least} the smallest, {low} t."
        )
    else:
        text = gettext_noop(
            "In scenario {name}, the turbines' impacts are from {low} to {high} t CO₂e."
        )
    doc.say(
        tr(
            text,
            name=one.name,
            most=most["turbine"],
            high=tonnes(doc, most["impact_t_co2e"]),
            least=least["turbine"],
            low=tonnes(doc, least["impact_t_co2e"]),
        )
    )
    if len(rows) > 5 and is_apart[3] and least["impact_t_co2e"] >= 0:
        top = ranked[:3]
        doc.add(
            tr(
                "Turbines {names} together make {share} of the total.",
                names=doc.listed(list(top["turbine"])),
                share=doc.percent(top["impact_t_co2e"].sum() / rows["impact_t_co2e"].sum()),
            )
        )
        if top["organic_area_ha"].min() > rows["organic_area_ha"].median():
            doc.add(tr("Each of them takes more peat than most of the others."))


def short_titles(names: list[str]) -> list[str]:
    """The names, cut to fit a panel. If that makes two alike, all are numbered."""
    titles = [charts.short(name) for name in names]
    if len(set(titles)) == len(titles):
        return titles
    return [f"{number}. {title}" for number, title in enumerate(titles, start=1)]


def _over_time(doc: Document, run: Run) -> None:
    columns = run.totals_shown
    yearly = run.tables["impact_by_year"].set_index("year")[columns]
    if not yearly.drop(run.job.start_year).to_numpy().any():  # all falls in the first year
        return
    doc.subheading(tr("The course over time"))
    doc.say(
        tr(
            "The carbon of the cleared land counts in the first year. After that, the totals "
            "change with each year's emissions and removals."
        )
    )
    running = {one.name: one.rows("impact_by_year")[columns].cumsum() for one in run.scenarios}
    names = list(running)[:MAX_PANELS]
    panels = {
        title: {doc.label(column): running[name][column].to_numpy() for column in columns}
        for name, title in zip(names, short_titles(names), strict=True)
    }
    figure = charts.lines(doc, np.array(run.job.period), panels, doc.unit("t CO2e"))
    doc.picture("cumulative", tr("Cumulative emissions"), figure)
    last = run.job.years - 1
    years = sorted({0, *range(9, last, 10), last})
    for one in run.scenarios:
        table = running[one.name].assign(year=run.job.period).iloc[years]
        title = tr("The totals by the end of a year") + one.suffix
        doc.table("impact_by_year", title, table, ["year", *columns])
