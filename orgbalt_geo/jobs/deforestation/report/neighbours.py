"""This project together with its neighbours."""

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.deforestation.comparing import neighbours
from orgbalt_geo.jobs.deforestation.comparing.neighbours import NEIGHBOUR, OVERLAP, TOGETHER
from orgbalt_geo.jobs.deforestation.report import maps
from orgbalt_geo.jobs.deforestation.report.scenarios import Run, Scenario, hectares, tonnes
from orgbalt_geo.outputs.report.document import Document

UNLIKE = (
    neighbours.OTHER_PERIOD,
    neighbours.OTHER_PARAMETERS,
    neighbours.OTHER_RELEASE,
    neighbours.ONLY_A_FIGURE,
)


def _together_t_co2e(one: Scenario) -> float:
    return float(one.rows("cumulative").set_index("project_part").loc[TOGETHER, "impact_t_co2e"])


def headline(doc: Document, one: Scenario) -> None:
    """Go on with the last paragraph by giving the impact together with the neighbours."""
    if "cumulative" in one.run.tables:
        text = tr(
            "Together with the neighbouring projects, the impact is about {impact} t CO₂e.",
            impact=doc.headline(_together_t_co2e(one)),
        )
        doc.add(text)
        if one.run.tables["problems"]["cause"].isin([kind.cause for kind in UNLIKE]).any():
            doc.add(tr("Not all of them are known to have been calculated alike."))


def write(doc: Document, run: Run) -> None:
    doc.heading(tr("Together with other projects"))
    doc.say(
        tr(
            "The neighbouring projects are those that the author has named. Their figures are "
            "taken from their own results, without offsets, and are not calculated again. Ground "
            "that several projects take or drain is counted once, with the largest of their "
            "impacts."
        )
    )
    if layer := run.outcome.layers.get("neighbours"):
        title = tr("This project and its neighbours")
        doc.picture("neighbours", title, maps.neighbours(doc, run, layer.frame()))
    found = run.tables["problems"]
    for kind in UNLIKE:
        if len(names := found.loc[found["cause"] == kind.cause, "value"]):
            doc.say(f"{tr(kind.cause)}: {doc.listed(list(names))}.", "caution")
    for one in run.scenarios:
        _scenario(doc, one)


def _scenario(doc: Document, one: Scenario) -> None:
    rows, own_t_co2e, together_t_co2e = (
        one.rows("cumulative"),
        one.totals["impact_t_co2e"],
        _together_t_co2e(one),
    )
    doc.say(
        tr(
            "With scenario {name}, the impact of all the projects is {together} t CO₂e.",
            name=one.name,
            together=tonnes(doc, together_t_co2e),
        )
    )
    if 0 < own_t_co2e < together_t_co2e:
        share = doc.percent(own_t_co2e / together_t_co2e)
        doc.add(tr("This project's own impact is {share} of that.", share=share))
    if overlap_ha := -rows.loc[rows["project_part"] == OVERLAP, "area_ha"].sum():
        doc.add(tr("The footprints overlap on {area} ha.", area=hectares(doc, overlap_ha)))
    names = rows["project"].where(
        rows["project_part"] == NEIGHBOUR,
        [doc.word("project_part", p) for p in rows["project_part"]],
    )
    columns = [name for name in neighbours.AMOUNTS if rows[name].notna().sum() > 1]
    title = tr("The projects together") + one.suffix
    doc.table("cumulative", title, rows.assign(project=names), ["project", *columns])
