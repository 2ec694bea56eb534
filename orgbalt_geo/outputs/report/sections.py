"""Parts that several reports have."""

import pandas as pd
import shapely

from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.keys.harvest import HarvestTarget
from orgbalt_geo.keys.jobs import GroupedJob, Job, StandJob
from orgbalt_geo.landscape.groups import ALL
from orgbalt_geo.landscape.map_context import Named
from orgbalt_geo.outputs import catalogue
from orgbalt_geo.outputs.colours import map_classes
from orgbalt_geo.outputs.outcome import FinishedRun, Outcome
from orgbalt_geo.outputs.report import charts, frame
from orgbalt_geo.outputs.report.blocks import Cell
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.outputs.report.maps import labels, layers
from orgbalt_geo.outputs.report.maps.canvas import single_map

MAX_MAPPED_POLYGONS = 8000
MAX_FACTORS, MAX_INTERVALS = 8, 25


def period(run: FinishedRun[Job]) -> str:
    """Such as "2025–2074"."""
    years = run.outcome.annual.years
    if len(years) == 1:
        return str(years[0])
    return tr("{first_year}–{last_year}", first_year=years[0], last_year=years[-1])


def skipped(doc: Document, stands: float, area_ha: float, prefix: str = "") -> None:
    """Add a caution about the stands that were left out, if there are any."""
    if stands:
        text = tr(
            "Stands left out because of problems: {count}, with {area} ha.",
            count=int(stands),
            area=doc.number(area_ha),
        )
        doc.say(prefix + text, "caution")


def interval(run: FinishedRun[Job], quantity: str, name: str | None = None) -> pd.Series | None:
    """The row of uncertainty.csv for one total, if the job asked for it.

    With no `name` it is the first, which in a projection is that of the whole area.
    """
    if "uncertainty" not in run.tables:
        return None
    table = run.tables["uncertainty"]
    rows = table[table["quantity"] == quantity]
    if name is not None:
        rows = rows[rows["scenario"] == name]
    return rows.iloc[0] if len(rows) else None


def half_width(row: pd.Series | None) -> float | None:
    """Half the 95% interval of a row of uncertainty.csv, in the unit of its total."""
    return None if row is None else (row["p97_5"] - row["p2_5"]) / 2


def add_interval(doc: Document, row: pd.Series | None) -> None:
    """Go on with the last paragraph by giving the interval, if there is one."""
    if row is not None:
        low, high = (doc.headline(row[end], half_width(row)) for end in ("p2_5", "p97_5"))
        doc.add(tr("Its 95% interval is from {low} to {high} t CO₂e.", low=low, high=high))


def layer_map(doc: Document, outcome: Outcome, name: str, title: str) -> None:
    """A map in the layer's own colours. A large layer is drawn from its totals on a grid."""
    layer = outcome.layers[name]
    if layer.crs is None or layer.colour_by is None:
        return
    if layer.grid is None or layer.grid["stands"].sum() <= MAX_MAPPED_POLYGONS:
        rows = layer.frame()
        names = rows[layer.label_by].to_numpy(object) if layer.label_by else None
        values = rows[layer.colour_by.column].to_numpy()
        shapes = rows.geometry.to_numpy()
    else:
        cells = layer.grid.groupby(["x", "y", "size_m"], as_index=False).sum()
        x, y, size_m = cells[["x", "y", "size_m"]].to_numpy().T
        names, values = None, (cells["t_co2e"] / cells["area_ha"]).to_numpy()
        shapes = shapely.box(x, y, x + size_m, y + size_m)
        title += tr(", as means of {size} m cells", size=doc.number(size_m[0], 0))
    context, classes = outcome.map_context, map_classes(values, layer.colour_by.high_is_good)
    canvas = single_map(doc, layer.crs, tuple(shapely.total_bounds(shapes)))
    if context:
        layers.users_picture(canvas, context)
    layers.coloured(canvas, shapes, values, classes)
    if names is not None and len(names) <= labels.MAX_LABELS:
        layers.areas(canvas, shapes, line=layers.INK)
        labels.Placer(canvas.panels[0]).within(
            Named(names, shapes), labels.REGION, crowded_too=True
        )
    if context:
        layers.users_layers(canvas, context)
        layers.regions(canvas, context.regions())
    unit = doc.unit(catalogue.column(layer.colour_by.column).unit)
    doc.picture("map", title, canvas.finish(classes, unit))


def _intervals(doc: Document, run: FinishedRun[Job], quantity: str) -> pd.DataFrame:
    """The rows of uncertainty.csv for one total, named in the reader's words."""
    table = run.tables["uncertainty"]
    table = table[table["quantity"] == quantity]
    return table.assign(scenario=[doc.word("group", name) for name in table["scenario"]])


def intervals_table(doc: Document, run: FinishedRun[Job], quantity: str) -> None:
    """Add the table of one total's means, medians and 95% intervals."""
    columns = ["scenario", "mean", "p2_5", "p50", "p97_5"]
    doc.table("uncertainty", doc.heading_of(quantity), _intervals(doc, run, quantity), columns)


def uncertainty(doc: Document, run: FinishedRun[StandJob], quantity: str) -> None:
    """Add the intervals of one total, and the factors that matter most to it."""
    if run.job.uncertainty is None:
        doc.say(
            tr(
                "No interval was calculated for this report. Several of the model's factors are "
                "uncertain by tens of per cent, so the summary and the conclusions round their "
                "figures to two significant digits."
            )
        )
        return
    table, drivers = _intervals(doc, run, quantity), run.tables["sensitivity"]
    doc.say(
        tr(
            "The intervals come from random simulations, {draws} in all, in which the soil "
            "factors, biomass, carbon stocks and growth vary within their ranges. A factor has "
            "the same value everywhere within one simulation. The ranges of the soil's gases are "
            "IPCC's, and many of the others are assumptions. Errors in single stands and in the "
            "soil map are not covered.",
            draws=doc.number(run.job.uncertainty.draws, 0),
        )
    )
    shown = table[:MAX_INTERVALS]
    if len(shown) > 1:
        ends = shown["p2_5"], shown["p50"], shown["p97_5"]
        figure = charts.intervals(doc, list(shown["scenario"]), *ends, doc.heading_of(quantity))
        doc.picture("uncertainty", tr("Medians and 95% intervals"), figure)
    intervals_table(doc, run, quantity)
    drivers = drivers[drivers["quantity"] == quantity]
    if len(drivers):
        which = drivers["scenario"].iloc[0]
        top = drivers[drivers["scenario"] == which][:MAX_FACTORS]
        names = [_factor_name(doc, name) for name in top["factor"]]
        if len(table) == 1 or which == ALL:
            text = gettext_noop(
                "The factor that matters most is “{name}”, which gives {share} of the variance."
            )
        else:
            text = gettext_noop(
                "For {scenario}, the factor that matters most is “{name}”, which gives {share} of "
                "the variance."
            )
        share = doc.percent(top["variance_share"].iloc[0])
        doc.say(tr(text, scenario=which, name=names[0], share=share))
        title = tr("The parameters that matter most: {name}", name=doc.word("group", which))
        _ranges(doc, run, top, names, title)


def _ranges(
    doc: Document, run: FinishedRun[StandJob], top: pd.DataFrame, names: list[str], title: str
) -> None:
    ranges = run.outcome.parameters.tables["uncertainty"].loc[top["factor"]]
    rows = []
    for name, share, one in zip(names, top["variance_share"], ranges.itertuples(), strict=True):
        is_relative = one.kind == "relative"
        scale = one.central / 100 if is_relative else 1
        low, high = (doc.number((end - one.central) / scale) for end in (one.low, one.high))
        unit = "%" if is_relative else f" {doc.unit(one.unit)}"
        span = Cell(f"{low} … +{high}{unit}", "range")
        rows.append([Cell(name), span, Cell(doc.percent(share), "variance_share")])
    header = [Cell(doc.label("factor")), Cell(tr("95% range"), "range")]
    header.append(Cell(doc.label("variance_share"), "variance_share"))
    doc.cells_table("sensitivity", title, header, rows)


def _factor_name(doc: Document, name: str) -> str:
    """temperate.forest.drained.any.soil_co2 becomes "Soil CO2: forest, drained"."""
    *classes, what = (
        doc.word("component", p) for p in name.split(".") if p not in ("any", "temperate", "boreal")
    )
    return f"{what}: {', '.join(classes).lower()}" if classes else what


def whole_area_method(doc: Document, run: FinishedRun[GroupedJob]) -> None:
    """Add the section on the method of a projection or a measures job."""
    doc.heading(tr("Method"))
    doc.say(
        tr(
            "Each stand is cut by the soil layers and followed year by year. Forest grows and "
            "dies by the equations of the LIFE OrgBalt team (2022), and its carbon is counted in "
            "living trees, ground plants, dead wood and wood products (Lazdiņš et al. 2024). "
            "Organic soil emits CO₂, CH₄ and N₂O by the factors of the parameter set {name}. As a "
            "second opinion, it is also counted with the Tier 1 factors of IPCC (2014).",
            name=run.outcome.parameters.name,
        )
    )
    _felling(doc, run)


def _felling(doc: Document, run: FinishedRun[GroupedJob]) -> None:
    harvest = run.job.harvest
    constants = run.outcome.parameters.tables["constants"]["value"]
    if harvest is False:
        doc.say(tr("No forest is felled or thinned in the projection."))
        return
    doc.say(tr("Forest is thinned when it is dense, and is ripe at the legal age or diameter."))
    if harvest == "when_ripe":
        doc.add(tr("Each stand is felled as soon as it is ripe."))
        if constants["overdue_felling_years"] == 1:
            doc.add(
                tr(
                    "Stands that are past their felling age or diameter are all felled in the "
                    "first year."
                )
            )
    elif not isinstance(harvest, HarvestTarget):
        share = f"{doc.exact(100 * constants['ripe_area_felled_share'])}%"
        doc.add(
            tr("It is assumed that {share} of the ripe area is felled in each year.", share=share)
        )
    elif harvest.share_of_increment is not None:
        share = doc.percent(harvest.share_of_increment)
        doc.add(tr("The harvest aims at {share} of each year's increment.", share=share))
    else:
        wanted_m3 = run.tables["felling_schedule"]["wanted_harvest_m3"]
        doc.add(
            tr(
                "The harvest aims at {first} m³ in the first year and {last} m³ in the last.",
                first=doc.number(float(wanted_m3.iloc[0])),
                last=doc.number(float(wanted_m3.iloc[-1])),
            )
        )


def whole_area_limits(doc: Document, run: FinishedRun[GroupedJob], quantity: str) -> None:
    """Add the section on their uncertainty, limits and warnings."""
    doc.heading(tr("Uncertainty and limits"))
    uncertainty(doc, run, quantity)
    doc.say(
        tr(
            "Storms, fire, pests and a changing climate have no part in the model. OrgBalt's "
            "balance of organic soil is a small difference of large numbers, so read it beside "
            "the Tier 1 figure."
        )
    )
    doc.subheading(tr("Warnings"))
    frame.warnings(doc, run)
