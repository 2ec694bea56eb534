"""The project and its data, and the land and forest that it takes."""

from pathlib import Path

import pandas as pd

from orgbalt_geo.common.i18n import gettext_noop, tr, trn
from orgbalt_geo.inputs.stands.registers import DATED_CAUSES
from orgbalt_geo.jobs.deforestation import uncovered
from orgbalt_geo.jobs.deforestation.report import maps, works
from orgbalt_geo.jobs.deforestation.report.scenarios import Run, Scenario, hectares, in_class_order
from orgbalt_geo.landscape import inventory_update
from orgbalt_geo.outputs.report import frame, settings
from orgbalt_geo.outputs.report.document import Document

FOREST_COLUMNS = (
    *("area_ha", "mean_age_years", "mean_height_m", "mean_diameter_cm", "mean_site_index"),
    *("volume_m3", "increment_m3_yr"),
)


def write(doc: Document, run: Run) -> None:
    doc.heading(tr("The project and its data"), new_page=True)
    doc.subheading(tr("The works"))
    frame.project(doc, run)
    doc.say(
        tr(
            "The footprint is all the ground that the works take. The forest in it that is felled, "
            "clear-cuts included, is the deforested area. Each layout that is assessed is called a "
            "scenario."
        )
    )
    summary = run.tables["summary"]
    columns = ["scenario", "turbines", "area_ha"] if run.has_turbines else ["scenario", "area_ha"]
    if summary["assumed_area_ha"].any():
        columns.append("assumed_area_ha")
    columns += ["deforested_area_ha", "organic_area_ha", "uncovered_area_ha"]
    if summary["skipped_area_ha"].any():
        columns.append("skipped_area_ha")
    doc.add(tr("The area in the tables is the part of the footprint that could be assessed."))
    doc.table("summary", tr("The area assessed"), summary, columns)
    for one in run.scenarios:
        _layout(doc, one)

    doc.subheading(tr("The data"))
    frame.data(doc, run)
    if len(summary) > 1:
        doc.say(tr("In the tables of assumptions and warnings, the scenarios' areas are added up."))
    if run.job.uncovered:
        assumed = settings.in_words(doc, run.job.uncovered, {}).lower()
        doc.say(
            tr("Ground that no stand covers is assumed to be this: {assumed}.", assumed=assumed)
        )
    _age_of_data(doc, run)


def _layout(doc: Document, one: Scenario) -> None:
    keys = one.run.job.scenarios[one.name]
    stands = one.rows("stands")
    stands = stands[stands["stand_id"] != uncovered.NAME]
    cleared = trn("{n:,} stand", "{n:,} stands", int((stands["area_ha"] > 0).sum()))
    turbines = trn("{n:,} turbine", "{n:,} turbines", one.totals["turbines"])
    if one.totals["turbines"]:
        text = gettext_noop("Scenario {name} has {turbines}. Its footprint reaches into {stands}.")
    else:
        text = gettext_noop("The footprint of scenario {name} reaches into {stands}.")
    doc.say(tr(text, name=one.name, turbines=turbines, stands=cleared))
    pad = keys.turbines
    if pad and pad.radius_m:
        radius = doc.number(pad.radius_m)
        doc.add(tr("Each pad is a circle with a radius of {radius} m.", radius=radius))
    elif pad and pad.length_m and pad.width_m:
        length, width = doc.number(pad.length_m), doc.number(pad.width_m)
        doc.add(tr("Each pad is a rectangle of {length} by {width} m.", length=length, width=width))
    if keys.roads:
        widths = doc.listed(list(dict.fromkeys(doc.exact(line.width_m) for line in keys.roads)))
        doc.add(tr("Roads are cleared {width} m wide.", width=widths))
    if keys.cables:
        widths = doc.listed(list(dict.fromkeys(doc.exact(line.width_m) for line in keys.cables)))
        doc.add(tr("Cable routes are cleared {width} m wide.", width=widths))
    if beside := int((stands["area_ha"] == 0).sum()):
        doc.add(tr("Stands that are only drained come on top of that ({count}).", count=beside))
    for dug in keys.excavation:
        depth = doc.exact(dug.depth_m)
        if isinstance(dug.path, Path):
            doc.add(
                tr("The excavation in {file} is {depth} m deep.", file=dug.path.name, depth=depth)
            )
        else:
            doc.add(tr("An excavation is {depth} m deep.", depth=depth))
    title = tr("The footprint and its impact per hectare") + one.suffix
    doc.picture(f"map_{one.number}", title, maps.layout(doc, one))
    works.describe(doc, one)


def _age_of_data(doc: Document, run: Run) -> None:
    assumed = run.tables["assumptions"]
    if (assumed["cause"] == inventory_update.GROWN.cause).any():
        text = gettext_noop(
            "Stands that were inventoried earlier are grown, with no felling, to the start year "
            "{year}."
        )
    else:
        text = gettext_noop(
            "The stands are taken to be as the data describe them at the start of {year}."
        )
    doc.say(tr(text, year=run.job.start_year))
    for years in assumed.loc[assumed["cause"].isin(DATED_CAUSES), "value"]:
        doc.add(tr("The register dates their inventory to {years}.", years=years))
    doc.add(tr("The program does not check the data against the ground."))


def taken_land(doc: Document, run: Run) -> None:
    doc.heading(tr("The land that is taken"))
    for one in run.scenarios:
        _land_categories(doc, one)
        if len(forest := one.rows("forest")):
            _forest(doc, one, forest.iloc[0])
    doc.say(tr("The second annex lists the affected stands."))


def _land_categories(doc: Document, one: Scenario) -> None:
    categories, totals = one.rows("land_categories"), one.totals
    wooded_ha = one.rows("forest")["area_ha"].sum()
    if one.has_forest:
        text = gettext_noop(
            "Of the {area} ha in scenario {name}, {forest} ha ({share}) is forest that is "
            "cleared, clear-cuts included."
        )
    else:
        text = gettext_noop("None of the {area} ha in scenario {name} is deforested.")
    doc.say(
        tr(
            text,
            area=hectares(doc, totals["area_ha"]),
            name=one.name,
            forest=hectares(doc, wooded_ha),
            share=doc.percent(wooded_ha / totals["area_ha"]),
        )
    )
    if totals["organic_area_ha"]:
        doc.add(
            tr(
                "Organic soil covers {area} ha ({share}).",
                area=hectares(doc, totals["organic_area_ha"]),
                share=doc.percent(totals["organic_area_ha"] / totals["area_ha"]),
            )
        )
    else:
        doc.add(tr("All of it is on mineral soil."))
    title = tr("Area by land category") + one.suffix
    doc.table("land_categories", title, categories, total=True)


def _forest(doc: Document, one: Scenario, forest: pd.Series) -> None:
    species = one.rows("species")
    stocked = species[species["volume_m3"] > 0]
    if stocked.empty:
        return
    main = stocked.loc[stocked["area_ha"].idxmax()]
    doc.say(
        tr(
            "The commonest dominant species is {species}, on {area} ha. The stands' mean age is "
            "{age}, and they hold {volume} m³ of wood, or {per_ha} m³ per hectare of forest. They "
            "now grow by {increment} m³ a year.",
            species=doc.word("species", main["species"]).lower(),
            area=hectares(doc, main["area_ha"]),
            age=trn("{n} year", "{n} years", round(forest["mean_age_years"])),
            volume=doc.number(forest["volume_m3"], 0),
            per_ha=doc.number(forest["volume_m3"] / forest["area_ha"], 0),
            increment=doc.number(forest["increment_m3_yr"], 1),
        )
    )
    title = tr("The forest by dominant species") + one.suffix
    in_order = in_class_order(species, ["species"])
    doc.table("species", title, in_order, ["species", *FOREST_COLUMNS], total=forest.to_dict())
