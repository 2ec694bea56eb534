"""The annexes with the affected stands, the turbines' ground and the settings."""

from orgbalt_geo import pieces
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.deforestation import uncovered
from orgbalt_geo.jobs.deforestation.report import maps
from orgbalt_geo.jobs.deforestation.report.scenarios import Run
from orgbalt_geo.outputs.report import settings
from orgbalt_geo.outputs.report.document import Document

MAX_STANDS = 700


def write(doc: Document, run: Run) -> None:
    _stands(doc, run)
    if run.tables["summary"]["turbines"].any():
        _close_ups(doc, run)
    settings.annex(doc, run, unused=() if run.has_forest else ("afforestation",))


def _stands(doc: Document, run: Run) -> None:
    doc.annex(tr("The affected stands"))
    doc.say(
        tr(
            "Area, volume and impact are those of the part of each stand that the works affect. A "
            "stand with several soils is shown with that of its largest part. The file stands.csv "
            "has more on each."
        )
    )
    for one in run.scenarios:
        rows = one.rows("stands")
        rows = rows.assign(
            species=rows["species"].where(rows["species"] != "", rows["land_use"]),
            stand_id=pieces.distinct_ids(rows["stand_id"], rows["stand_file"]).replace(
                uncovered.NAME, tr("no stand")
            ),
        )
        columns = ["stand_id", "under_turbines", "species", "age_years", "site_index", "site_type"]
        columns = [name for name in columns if rows[name].replace("", None).notna().any()]
        columns += ["soil", "area_ha", "volume_m3", "impact_t_co2e"]
        if not one.has_forest and not rows["volume_m3"].any():
            columns = [name.replace("species", "land_use") for name in columns]
            columns.remove("volume_m3")
        title = tr("The affected stands") + one.suffix
        doc.table("stands", title, rows, columns, total=True, max_rows=MAX_STANDS)


def _close_ups(doc: Document, run: Run) -> None:
    doc.annex(tr("The ground of each turbine"))
    doc.say(
        tr(
            "Each map shows one turbine's ground, coloured by its impact per hectare, among the "
            "stands that it reaches into."
        )
    )
    for one in run.scenarios:
        for number, (turbines, figure) in enumerate(maps.close_ups(doc, one), start=1):
            title = tr("Close-up: {names}", names=", ".join(turbines)) + one.suffix
            doc.picture(f"close_up_{one.number}_{number}", title, figure)
