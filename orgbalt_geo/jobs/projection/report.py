"""The report of a projection."""

import pandas as pd

from orgbalt_geo.jobs.projection.keys import ProjectionJob
from orgbalt_geo.jobs.projection.stands import NETS, TIER1
from orgbalt_geo.model.projection import FOREST_BY_YEAR
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report import charts, frame, land_model, literature, sections
from orgbalt_geo.outputs.report.document import Document

Run = FinishedRun[ProjectionJob]
NET, _, WITH_SUBSTITUTION = NETS
VOLUMES = ("start_volume_m3", "increment_m3", "mortality_m3", "harvest_m3", "end_volume_m3")
# Few enough lines to tell apart. All other components are the soil's.
SOIL = "Soil"
LINES = {
    "Living plants": ("living_trees", "ground_vegetation"),
    "Dead wood, litter and wood products": ("dead_wood", "litter", "wood_products"),
}


def build(run: Run) -> Document:
    doc = frame.begin(run, "Greenhouse gas projection")
    _summary(doc, run)
    frame.project_and_data(doc, run)
    land_model.method(doc, run)
    doc.heading("Results")
    _balance(doc, run)
    if run.tables["summary"][list(VOLUMES)].to_numpy().any():
        _forest(doc, run)
    if run.outcome.layers["stands"].crs:
        doc.subheading("Map")
        doc.say("The map shows where the land emits and where it removes.")
        title = doc.t("Net emission per hectare over {years}", years=sections.period(run))
        sections.layer_map(doc, run.outcome, "stands", title)
    land_model.limits(doc, run, NET)
    frame.end(doc, run, literature.LAND_MODEL, {})
    return doc


def _summary(doc: Document, run: Run) -> None:
    summary, years = run.tables["summary"], sections.period(run)
    total = summary.sum(numeric_only=True)
    interval = sections.interval(run, NET)
    half = sections.half_width(interval)

    doc.heading("Summary", new_page=True)
    doc.say(
        "Over {years}, these {area} ha have a net emission of about {net} t CO2e."
        if total[NET] >= 0
        else "Over {years}, these {area} ha have a net emission of about {net} t CO2e, which is "
        "a removal.",
        "lead",
        years=years,
        area=total["area_ha"],
        net=doc.headline(total[NET], half),
    )
    sections.add_interval(doc, interval)
    doc.say(
        "The balance is {rate} t CO2e per hectare and year. If wood fuel replaces natural gas, "
        "that of the whole period is {with_fuel} t CO2e.",
        rate=total[NET] / total["area_ha"] / len(run.outcome.annual.years),
        with_fuel=doc.headline(total[WITH_SUBSTITUTION], half),
    )
    columns = [*run.outcome.annual.keys, "area_ha", "organic_area_ha", *NETS]
    if total["organic_area_ha"]:
        columns.append(TIER1)
        doc.add(
            "With IPCC Tier 1 factors for organic soil the net emission is about {tier1} t CO2e.",
            tier1=doc.headline(total[TIER1], half),
        )
    doc.add("Emissions are positive and removals negative.")
    title = doc.t("The balance over {years}", years=years)
    doc.table("summary", title, summary, columns, total=True)
    sections.skipped(doc, total["skipped_stands"], total["skipped_area_ha"])


def _balance(doc: Document, run: Run) -> None:
    annual, years = run.tables["annual"], sections.period(run)
    of_land = annual[annual["component"] != "substitution"]
    doc.subheading("The balance by year and pool")
    doc.say(
        "The net emission is the sum of these pools and gases. The carbon that plants add to "
        "the soil is counted against the soil's CO2."
    )
    sums = of_land.groupby("component", sort=False, as_index=False)["t_co2e"].sum()
    doc.table("annual", doc.t("Each pool and gas over {years}", years=years), sums, total=True)

    yearly = _yearly_lines(doc, of_land)
    net = {doc.label(NET): yearly[doc.label(NET)]}
    figure = charts.lines(doc, yearly.index, {"": net}, doc.unit("t CO2e/yr"))
    doc.picture("yearly", doc.t("The yearly balance, without substitution"), figure)
    running = dict(yearly.cumsum().items())
    figure = charts.lines(doc, yearly.index, {"": running}, doc.unit("t CO2e"))
    doc.picture("cumulative", doc.t("Cumulative emissions"), figure)

    doc.say(
        "The same total is given in the categories of national reporting. The file "
        "inventory.csv has them by year, pool and gas."
    )
    inventory = run.tables["inventory"].groupby("category", sort=False, as_index=False)
    title = doc.t("Emissions by reporting category over {years}", years=years)
    if len(by_category := inventory["t_co2e"].sum()):
        doc.table("inventory", title, by_category, total=True)


def _yearly_lines(doc: Document, of_land: pd.DataFrame) -> pd.DataFrame:
    """A row for each year, and a column for the net and each line, in the reader's words."""
    line_of = {name: doc.t(line) for line, components in LINES.items() for name in components}
    line = of_land["component"].astype(str).map(line_of).fillna(doc.t(SOIL))
    yearly = of_land.groupby(["year", line], sort=False)["t_co2e"].sum().unstack(fill_value=0.0)
    yearly.insert(0, doc.label(NET), yearly.sum(axis=1))
    return yearly


def _forest(doc: Document, run: Run) -> None:
    summary = run.tables["summary"]
    total = summary[list(VOLUMES)].sum()
    doc.subheading("Growing stock and harvest")
    doc.say(
        "The growing stock goes from {start} m3 to {end} m3. Over the period the forest "
        "grows by {increment} m3, while {mortality} m3 die and {harvest} m3 are felled.",
        start=total["start_volume_m3"],
        end=total["end_volume_m3"],
        increment=total["increment_m3"],
        mortality=total["mortality_m3"],
        harvest=total["harvest_m3"],
    )
    columns = [*run.outcome.annual.keys, *VOLUMES]
    doc.table("summary", doc.t("Growing stock and harvest"), summary, columns, total=True)
    yearly = run.tables["forest_by_year"].groupby("year")[list(FOREST_BY_YEAR)].sum()
    stock, *flows = FOREST_BY_YEAR
    series = {doc.label(name): yearly[name] for name in flows}
    figure = charts.lines(doc, yearly.index, {"": series}, doc.unit("m3/yr"))
    doc.picture("forest_by_year", doc.t("Increment, mortality and harvest by year"), figure)
    figure = charts.lines(doc, yearly.index, {"": {stock: yearly[stock]}}, doc.unit("m3"))
    doc.picture("stock_by_year", doc.t("Growing stock at the end of each year"), figure)
