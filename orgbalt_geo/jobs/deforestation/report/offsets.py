"""The land that is planted or rewetted elsewhere, and the impact that is left after it."""

from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.deforestation.report import maps
from orgbalt_geo.jobs.deforestation.report.scenarios import (
    Run,
    Scenario,
    hectares,
    kind_name,
    tonnes,
)
from orgbalt_geo.jobs.deforestation.result_warnings import is_far_apart
from orgbalt_geo.model import uses
from orgbalt_geo.outputs.report import sections
from orgbalt_geo.outputs.report.blocks import Style
from orgbalt_geo.outputs.report.document import Document

RESIDUAL = "residual_impact_t_co2e"


def headline(doc: Document, one: Scenario, style: Style = "") -> None:
    """Add a paragraph on a scenario's offsets, if it has any."""
    if not one.has_offsets:
        return
    rows, offset_t_co2e = one.rows("offsets"), one.totals["offset_t_co2e"]
    if offset_t_co2e < 0:
        text = gettext_noop(
            "Offsets on {area} ha elsewhere would save about {offset} t CO₂e in scenario {name}. "
            "They are no part of its impact, and leave a residual impact of about {residual} t."
        )
    else:
        text = gettext_noop(
            "Offsets on {area} ha elsewhere would save nothing in scenario {name}. They are no "
            "part of its impact, and leave a residual impact of about {residual} t."
        )
    doc.say(
        tr(
            text,
            area=hectares(doc, rows["area_ha"].sum()),
            offset=one.headline(doc, "offset_t_co2e").lstrip("−"),
            name=one.name,
            residual=one.headline(doc, RESIDUAL),
        ),
        style,
    )
    sections.add_interval(doc, one.interval(RESIDUAL))
    by_set_t_co2e = rows["offset_by_set_t_co2e"].sum()
    if is_far_apart(offset_t_co2e, by_set_t_co2e):
        doc.add(
            tr(
                "Rewetting is counted by IPCC's Tier 1 factors. By the factors that the works are "
                "counted with, the residual impact would be about {residual} t, so both should be "
                "quoted.",
                residual=doc.headline(one.totals["impact_t_co2e"] + by_set_t_co2e),
            )
        )


def write(doc: Document, run: Run) -> None:
    doc.subheading(tr("Offsets"))
    _method(doc, run)
    for one in run.scenarios:
        if not one.has_offsets:
            continue
        totals, rows = one.totals, one.rows("offsets")
        doc.say(
            tr(
                "In scenario {name}, the impact of {impact} t CO₂e and the offsets' {offset} t "
                "give a residual impact of {residual} t.",
                name=one.name,
                impact=tonnes(doc, totals["impact_t_co2e"]),
                offset=tonnes(doc, totals["offset_t_co2e"]),
                residual=tonnes(doc, totals[RESIDUAL]),
            )
        )
        tier1 = tonnes(doc, totals["residual_impact_tier1_t_co2e"])
        if tier1 != tonnes(doc, totals[RESIDUAL]):
            doc.add(tr("With IPCC's Tier 1 factors for all peat, it is {tier1} t.", tier1=tier1))
        columns = ["kind", "use", "year", "area_ha", "offset_t_co2e"]
        if rows["organic_area_ha"].any():
            columns += ["offset_tier1_t_co2e", "offset_by_set_t_co2e"]
        named = rows.assign(kind=[kind_name(doc, kind) for kind in rows["kind"]])
        doc.table("offsets", tr("The offsets") + one.suffix, named, columns, total=True)
        for number, figure in enumerate(maps.offsets(doc, one), start=1):
            title = tr("Where the offsets lie") + one.suffix
            doc.picture(f"offsets_{one.number}_{number}", title, figure)
    if run.job.uncertainty:
        doc.say(tr("The residual impact has an interval of its own."))
        sections.intervals_table(doc, run, RESIDUAL)


def _method(doc: Document, run: Run) -> None:
    offsets = run.tables["offsets"]
    doc.say(
        tr(
            "An offset is open land elsewhere that is given another use. Its effect is the "
            "difference from its present use, in vegetation and soil, up to the end of the "
            "period. A saving is negative. It stands beside the impact, and is never taken off it."
        )
    )
    if any(uses.is_forest(use, run.factors) for use in offsets["use"]):
        doc.add(
            tr(
                "Planted forest follows a growth table of the LIFE OrgBalt team (2022), whatever "
                "the ground's own fertility, and its saving is reduced by {risk} for risk.",
                risk=doc.percent(run.job.afforestation.risk_deduction),
            )
        )
    if offsets["rewetted_area_ha"].any():
        doc.add(
            tr(
                "Rewetting lay outside the scope of LIFE OrgBalt, so rewetted peat is counted with "
                "IPCC's Tier 1 factors both before and after (IPCC 2014). The table also gives the "
                "effect by the parameter set's own factors."
            )
        )
    if offsets["organic_area_ha"].any():
        doc.add(
            tr(
                "Where the depth of the peat is known, a saving ends when the peat would have been "
                "used up. Where it is not, the saving goes on for the whole period."
            )
        )
    doc.say(
        tr(
            "The program can't tell whether this land would have changed anyway, whether its "
            "crops will only move elsewhere, or whether the new use will last."
        )
    )
    doc.say(
        doc.gap("offsets", tr("Say who owns the offsets' land, and how its new use is secured"))
    )
