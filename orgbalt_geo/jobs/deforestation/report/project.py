"""The project and its data."""

from orgbalt_geo.common.i18n import tr, trn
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
    doc.heading(tr("The project and its data"), new_page=True)
    doc.subheading(tr("The works"))
    frame.project(doc, run)
    doc.say(
        tr(
            "The footprint is all the ground whose use the works change, such as turbine pads, "
            "roads and cable routes. Each layout that is assessed is called a scenario."
        )
    )
    summary = run.tables["summary"]
    columns = ["scenario", "turbines", "area_ha"]
    if summary["assumed_area_ha"].any():
        columns.append("assumed_area_ha")
    columns += ["organic_area_ha", "uncovered_area_ha"]
    if summary["skipped_area_ha"].any():
        columns.append("skipped_area_ha")
    doc.add(tr("The area in the tables is the part of it that could be assessed."))
    doc.table("summary", tr("The area assessed"), summary, columns)
    for one in each(run):
        _layout(doc, one, run.job.scenarios[one.name])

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


def _layout(doc: Document, one: Scenario, keys: ScenarioKeys) -> None:
    stands = one.rows("stands")
    stands = stands[stands["stand_id"] != uncovered.NAME]
    cleared = trn("{n:,} stand", "{n:,} stands", int((stands["area_ha"] > 0).sum()))
    if one.totals["turbines"]:
        doc.say(
            tr(
                "Scenario {name} has {turbines}. Its footprint reaches into {stands}.",
                name=one.name,
                turbines=trn("{n:,} turbine", "{n:,} turbines", one.totals["turbines"]),
                stands=cleared,
            )
        )
    else:
        doc.say(
            tr(
                "The footprint of scenario {name} reaches into {stands}. It names no turbines.",
                name=one.name,
                stands=cleared,
            )
        )
    if keys.turbines and keys.turbines.radius_m:
        doc.add(
            tr(
                "Each pad is a circle with a radius of {radius} m.",
                radius=doc.number(keys.turbines.radius_m),
            )
        )
    elif keys.turbines and keys.turbines.length_m and keys.turbines.width_m:
        doc.add(
            tr(
                "Each pad is a rectangle of {length} by {width} m.",
                length=doc.number(keys.turbines.length_m),
                width=doc.number(keys.turbines.width_m),
            )
        )
    if keys.roads:
        widths = doc.listed(list(dict.fromkeys(doc.exact(line.width_m) for line in keys.roads)))
        doc.add(tr("Roads are cleared {width} m wide.", width=widths))
    if keys.cables:
        widths = doc.listed(list(dict.fromkeys(doc.exact(line.width_m) for line in keys.cables)))
        doc.add(tr("Cable routes are cleared {width} m wide.", width=widths))
    if beside := int((stands["area_ha"] == 0).sum()):
        doc.add(tr("Stands that are only drained come on top of that ({count}).", count=beside))
    for dug in keys.excavation:
        doc.add(
            tr(
                "The excavation in {file} is {depth} m deep.",
                file=getattr(dug.path, "name", "–"),
                depth=doc.exact(dug.depth_m),
            )
        )
    title = tr("The footprint and its impact per hectare") + one.suffix
    doc.picture(f"map_{one.number}", title, maps.layout(doc, one))


def _age_of_data(doc: Document, run: Run) -> None:
    job, assumed = run.job, run.tables["assumptions"]
    if (assumed["cause"] == inventory_update.GROWN.cause).any():
        doc.say(
            tr(
                "Stands that were inventoried earlier are grown, with no felling, to the start "
                "year {year}.",
                year=job.start_year,
            )
        )
    else:
        doc.say(
            tr(
                "The stands are taken to be as the data describe them at the start of {year}.",
                year=job.start_year,
            )
        )
    for years in assumed.loc[assumed["cause"].isin(DATED_CAUSES), "value"]:
        doc.add(tr("The register dates their inventory to {years}.", years=years))
    doc.add(tr("The program does not check the data against the ground."))
