"""The project and its data."""

from orgbalt_geo.common.problems import DATED_CAUSES
from orgbalt_geo.jobs.deforestation import uncovered
from orgbalt_geo.jobs.deforestation.keys import Scenario as ScenarioKeys
from orgbalt_geo.jobs.deforestation.report import maps
from orgbalt_geo.jobs.deforestation.report.scenarios import (
    Run,
    Scenario,
    each,
)
from orgbalt_geo.landscape import inventory_update
from orgbalt_geo.outputs.report import frame, settings
from orgbalt_geo.outputs.report.document import Document


def write(doc: Document, run: Run) -> None:
    doc.heading("The project and its data", new_page=True)
    doc.subheading("The works")
    frame.project(doc, run)
    doc.say(
        "The footprint is all the ground whose use the works change, such as turbine pads, "
        "roads and cable routes. Each layout that is assessed is called a scenario."
    )
    summary = run.tables["summary"]
    columns = ["scenario", "turbines", "area_ha"]
    if summary["assumed_area_ha"].any():
        columns.append("assumed_area_ha")
    columns += ["organic_area_ha", "uncovered_area_ha"]
    if summary["skipped_area_ha"].any():
        columns.append("skipped_area_ha")
    doc.add("The area in the tables is the part of it that could be assessed.")
    doc.table("summary", doc.t("The area assessed"), summary, columns)
    for one in each(doc, run):
        _layout(doc, one, run.job.scenarios[one.name])

    doc.subheading("The data")
    frame.data(doc, run)
    if len(summary) > 1:
        doc.say("In the tables of assumptions and warnings, the scenarios' areas are added up.")
    if run.job.uncovered:
        assumed = settings.in_words(doc, run.job.uncovered, {}).lower()
        doc.say("Ground that no stand covers is assumed to be this: {assumed}.", assumed=assumed)
    _age_of_data(doc, run)


def _layout(doc: Document, one: Scenario, keys: ScenarioKeys) -> None:
    stands = one.rows("stands")
    stands = stands[stands["stand_id"] != uncovered.NAME]
    cleared = doc.n("{n} stand", "{n} stands", int((stands["area_ha"] > 0).sum()))
    if one.totals["turbines"]:
        doc.say(
            "Scenario {name} has {turbines}. Its footprint reaches into {stands}.",
            name=one.name,
            turbines=doc.n("{n} turbine", "{n} turbines", one.totals["turbines"]),
            stands=cleared,
        )
    else:
        text = "The footprint of scenario {name} reaches into {stands}. It names no turbines."
        doc.say(text, name=one.name, stands=cleared)
    if keys.turbines and keys.turbines.radius_m:
        doc.add("Each pad is a circle with a radius of {radius} m.", radius=keys.turbines.radius_m)
    elif keys.turbines:
        text = "Each pad is a rectangle of {length} by {width} m."
        doc.add(text, length=keys.turbines.length_m, width=keys.turbines.width_m)
    if keys.roads:
        widths = doc.listed(list(dict.fromkeys(doc.exact(line.width_m) for line in keys.roads)))
        doc.add("Roads are cleared {width} m wide.", width=widths)
    if keys.cables:
        widths = doc.listed(list(dict.fromkeys(doc.exact(line.width_m) for line in keys.cables)))
        doc.add("Cable routes are cleared {width} m wide.", width=widths)
    if beside := int((stands["area_ha"] == 0).sum()):
        text = "Stands that are only drained come on top of that ({count})."
        doc.add(text, count=beside)
    for dug in keys.excavation:
        text = "The excavation in {file} is {depth} m deep."
        doc.add(text, file=getattr(dug.path, "name", "–"), depth=doc.exact(dug.depth_m))
    title = doc.t("The footprint and its impact per hectare") + one.suffix
    doc.picture(f"map_{one.number}", title, maps.layout(doc, one))


def _age_of_data(doc: Document, run: Run) -> None:
    job, assumed = run.job, run.tables["assumptions"]
    if (assumed["cause"] == inventory_update.GROWN.cause).any():
        doc.say(
            "Stands that were inventoried earlier are grown, with no felling, to the start "
            "year {year}.",
            year=job.start_year,
        )
    else:
        doc.say(
            "The stands are taken to be as the data describe them at the start of {year}.",
            year=job.start_year,
        )
    for years in assumed.loc[assumed["cause"].isin(DATED_CAUSES), "value"]:
        doc.add("The register dates their inventory to {years}.", years=years)
    doc.add("The program does not check the data against the ground.")
