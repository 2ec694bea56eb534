"""The annexes with the affected stands, the turbines' ground and the settings."""

import math

import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.deforestation import uncovered
from orgbalt_geo.jobs.deforestation.report import maps, permit
from orgbalt_geo.jobs.deforestation.report.scenarios import SHOWN_HA, Run, Scenario, hectares
from orgbalt_geo.jobs.deforestation.tables import natural_order
from orgbalt_geo.outputs.report import settings
from orgbalt_geo.outputs.report.document import Document

MAX_STANDS = 700
DESCRIPTIONS = ["stand_id", "under_turbines", "species", "age_years", "site_index", "site_type"]
AREAS = ["area_ha", "drained_area_ha"]


def write(doc: Document, run: Run) -> None:
    _stands(doc, run)
    if run.has_turbines:
        _close_ups(doc, run)
    permit.stand_annex(doc, run)
    permit.requirements(doc, run)
    plants = run.has_forest or run.reinstates or run.job.has_offsets
    settings.annex(doc, run, unused=() if plants else ("afforestation",))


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
        _stand_table(doc, one)


def _stand_table(doc: Document, one: Scenario) -> None:
    rows = one.rows("stands")
    rows = rows.assign(
        species=rows["species"].where(rows["species"] != "", rows["land_use"]),
        stand_id=pieces.distinct_ids(rows["stand_id"], rows["stand_file"]),
    )
    columns = [name for name in DESCRIPTIONS if rows[name].replace("", None).notna().any()]
    areas = [name for name in AREAS if name == "area_ha" or (name in rows and rows[name].any())]
    amounts = [*areas, "volume_m3", "impact_t_co2e"]
    if not one.has_forest and not rows["volume_m3"].any():
        columns = [name.replace("species", "land_use") for name in columns]
        amounts.remove("volume_m3")

    is_stand = rows["stand_id"] != uncovered.NAME
    # An id of the register goes by cadastral unit, block and stand.
    stands = rows[is_stand].sort_values("stand_id", key=lambda ids: ids.map(natural_order))
    affected_ha = stands[areas].max(axis="columns")
    is_listed = _is_listed(affected_ha)
    parts, footnote = [stands[is_listed]], ""
    if not is_listed.all():
        parts.append(_added_up(stands[~is_listed], amounts))
        footnote = tr(
            "The other stands are added up in one row, as the works affect at most {area} ha of "
            "each. They are listed in stands.csv.",
            area=hectares(doc, max(math.ceil(100 * affected_ha[~is_listed].max()), 1) / 100),
        )
    rows = pd.concat([*parts, rows[~is_stand].assign(stand_id=tr("no stand"))])
    rows[areas] = rows[areas].where(rows[areas] > 0)  # such as a stand that is only drained
    doc.table(
        "stands",
        tr("The affected stands") + one.suffix,
        rows,
        [*columns, "soil", *amounts],
        total=True,
        max_rows=len(rows),
        footnote=footnote,
    )


def _is_listed(affected_ha: pd.Series) -> pd.Series:
    """Which stands get a row of their own: the largest, and none whose area rounds to nothing."""
    is_listed = affected_ha > SHOWN_HA
    if not is_listed.any() or (~is_listed).sum() == 1:  # adding them up would only hide names
        is_listed[:] = True
    return is_listed & (affected_ha.rank(method="first", ascending=False) <= MAX_STANDS)


def _added_up(stands: pd.DataFrame, amounts: list[str]) -> pd.DataFrame:
    """One row for all the stands."""
    blank = dict.fromkeys(stands.select_dtypes(exclude="number"), "")
    name = tr("Other stands ({count})", count=len(stands))
    return pd.DataFrame([blank | {"stand_id": name} | stands[amounts].sum().to_dict()])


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
