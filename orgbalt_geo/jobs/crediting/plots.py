"""The trees on sample plots (eq. 9 and 10), and whether the plots are enough (section 6.1.1)."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from orgbalt_geo.common import problems
from orgbalt_geo.common.arrays import Array, Ints
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs.strict_tables import StrictTable
from orgbalt_geo.jobs.crediting.keys import Monitoring
from orgbalt_geo.jobs.crediting.methodology import Methodology
from orgbalt_geo.jobs.crediting.strata import FAILED, MET, ROUND, Strata
from orgbalt_geo.model import crediting
from orgbalt_geo.model.crediting import KG_PER_T, Constants
from orgbalt_geo.spatial import coordinate_systems

PLOT_COLUMNS = ("plot", *ROUND, "area_m2", "undergrowth_area_m2")
TREE_COLUMNS = ("plot", "year", "species", "height_m", "dbh_cm", "crown_diameter_m", "count")

FEW_PLOTS = Kind(
    WARNING, "A round has fewer plots than the methodology requires", "See sampling.csv."
)
IMPRECISE = Kind(
    WARNING, "The sampling error in the number of trees is over the limit", "See sampling.csv."
)
EMPTY_PLOTS = Kind(
    WARNING, "Plots with no tree listed count as empty", "Check that they were surveyed."
)
ON_WHOLE_PLOT = Kind(
    NOTE, "Trees with no dbh_cm are taken as counted on the whole plot, however small they are"
)


class Plots(NamedTuple):
    table: pd.DataFrame  # a row for each plot in each round, with trees_ha and above_t_ha
    findings: Findings
    notes: Findings


def read(settings: Monitoring, strata: Strata, methodology: Methodology, scratch: Path) -> Plots:
    """Each plot in each round, with its trees per hectare and their dry mass above ground, t/ha."""
    rows = StrictTable(settings.plots, PLOT_COLUMNS, scratch)
    plots = strata.rounds_in(rows, _stratum_of_plots(rows, strata))
    plots["plot"] = rows.labels("plot", required=True)
    repeated = plots.duplicated(["plot", "year"])
    rows.refuse(repeated, tr("is listed twice for that year"), tr("Remove one row."), "plot")

    trees = StrictTable(settings.trees, TREE_COLUMNS, scratch)
    plot = _plot_of_trees(trees, plots, rows.name)
    dbh_cm = trees.numbers("dbh_cm", minimum=0.1, maximum=300)
    area_m2 = _counted_on_m2(rows, plot, dbh_cm, methodology.constants)
    count = np.nan_to_num(trees.numbers("count", maximum=1e5), nan=1)
    trees_ha = count * coordinate_systems.M2_PER_HA / area_m2
    above_t_ha = trees_ha * _tree_kg(trees, dbh_cm, methodology) / KG_PER_T
    plots["trees_ha"] = np.bincount(plot, weights=trees_ha, minlength=len(plots))
    plots["above_t_ha"] = np.bincount(plot, weights=above_t_ha, minlength=len(plots))

    notes = _empty_plots(plots, strata, rows.name)
    if np.isnan(dbh_cm).any():
        notes += problems.of_file(ON_WHOLE_PLOT, trees.name)
    crs = strata.areas.crs
    return Plots(plots, rows.findings("plots", crs) + trees.findings("trees", crs), notes)


def sampling(
    plots: pd.DataFrame, strata: Strata, constants: Constants
) -> tuple[pd.DataFrame, Findings]:
    """The table of each round's plots and sampling error, and warnings where they fall short."""
    limit = constants["sampling_error_share"]
    confidence = constants["confidence_share"]
    table = []
    warnings = []
    for (stratum, control, year), in_round in plots.groupby(ROUND):
        name = strata.names[stratum]
        required = crediting.plots_required(strata.area_ha[stratum], constants)
        tree_error = crediting.sampling_error_share(in_round["trees_ha"].to_numpy(), confidence)
        mass_error = crediting.sampling_error_share(in_round["above_t_ha"].to_numpy(), confidence)
        status = ""  # the methodology asks nothing of control plots
        if not control:
            precise = tree_error <= limit or not in_round["trees_ha"].any()
            faults = []
            if len(in_round) < required:
                faults.append(FEW_PLOTS)
            if not precise:
                faults.append(IMPRECISE)
            warnings += [problems.of_file(kind, "", value=f"{name}, {year}") for kind in faults]
            status = FAILED if faults else MET
        table.append(
            {
                "stratum": name,
                "year": year,
                "site": "control" if control else "project",
                "plots": len(in_round),
                "plots_required": np.nan if control else required,
                "trees_ha": in_round["trees_ha"].mean(),
                "tree_error_share": tree_error,
                "biomass_error_share": mass_error,
                "plots_for_limit": crediting.plots_for_limit(len(in_round), tree_error, limit),
                "status": status,
            }
        )
    return pd.DataFrame(table), problems.combine(warnings)


def _stratum_of_plots(rows: StrictTable, strata: Strata) -> Ints:
    """Each plot's stratum, by the column or by where it lies. Control plots need the column."""
    named = strata.named_in(rows, required=False)
    control = rows.yes_no("control") == "yes"
    polygons = strata.areas.polygons
    if not rows.source.has_geometry or rows.source.crs is None or polygons is None:
        return strata.named_in(rows, required=True)

    centres = shapely.centroid(
        coordinate_systems.reproject(rows.shapes, rows.source.crs, polygons.crs)
    )
    plot, stratum = shapely.STRtree(polygons.shapes).query(centres, "intersects")
    lies_in = np.full(len(rows), -1)
    lies_in[plot] = stratum
    unnamed = named < 0
    inside = lies_in >= 0
    rows.refuse(
        control & unnamed, tr("is a control plot with no stratum"), tr("Name its stratum."), "plot"
    )
    rows.refuse(
        control & inside, tr("is a control plot, but lies inside the project"), column="plot"
    )
    rows.refuse(
        ~control & ~inside, tr("lies outside every stratum"), tr("Check its position."), "plot"
    )
    misnamed = ~control & ~unnamed & (named != lies_in)
    rows.refuse(misnamed, tr("is not the stratum that the plot lies in"), column="stratum")
    return np.where(control, named, lies_in)


def _plot_of_trees(trees: StrictTable, plots: pd.DataFrame, plots_file: str) -> Ints:
    """The row of `plots` that has each tree's plot and year."""
    ids = list(plots["plot"].unique())
    plot_id = np.array(ids, object)[trees.positions("plot", ids, of=tr("plots"), required=True)]
    year = trees.years("year", required=True).astype(int)
    listed = pd.MultiIndex.from_frame(plots[["plot", "year"]])
    plot: Ints = listed.get_indexer(pd.MultiIndex.from_arrays([plot_id, year]))
    cause = tr("is not a year in which {plots_file} lists that plot", plots_file=plots_file)
    trees.refuse(plot < 0, cause, tr("Correct one of them."), "year")
    return plot


def _counted_on_m2(plots: StrictTable, plot: Ints, dbh_cm: Array, constants: Constants) -> Array:
    """The area on which each tree was counted. Small trees are counted on a part of the plot."""
    whole_m2 = plots.numbers("area_m2", minimum=1, maximum=1e5)
    part_m2 = plots.numbers("undergrowth_area_m2", minimum=1, maximum=1e5)
    limit_cm = constants["undergrowth_below_cm"]
    small = dbh_cm < limit_cm
    has_small_trees = np.isin(np.arange(len(plots)), plot[small])
    plots.refuse(
        has_small_trees & ~np.isnan(whole_m2) & np.isnan(part_m2),
        tr(
            "has trees under {limit_cm:g} cm, and area_m2 but no undergrowth_area_m2",
            limit_cm=limit_cm,
        ),
        tr("Give the area on which they were counted, even if it is the whole plot."),
        "plot",
    )
    area_m2 = np.empty(len(plot))
    area_m2[~small] = plots.or_default("area_m2", whole_m2[plot[~small]], constants["plot_m2"])
    area_m2[small] = plots.or_default(
        "undergrowth_area_m2", part_m2[plot[small]], constants["undergrowth_plot_m2"]
    )
    return area_m2


def _tree_kg(trees: StrictTable, dbh_cm: Array, methodology: Methodology) -> Array:
    """Each tree's dry mass above ground, kg, by its stem's diameter or else by its crown's."""
    species = trees.choice("species", methodology.species_spellings, required=True)
    height_m = trees.numbers("height_m", minimum=0.05, maximum=60, required=True)
    crown_m = trees.numbers("crown_diameter_m", minimum=0.02, maximum=40)
    by_stem = ~np.isnan(dbh_cm)
    unmeasured = ~by_stem & np.isnan(crown_m)
    trees.refuse(unmeasured, tr("has neither dbh_cm nor crown_diameter_m"), tr("Give one."))

    group = methodology.species["allometry"].reindex(species).to_numpy()
    measure = np.where(by_stem, "dbh_cm", "crown_diameter_m")
    equations = pd.MultiIndex.from_arrays([group, measure])
    coefficients = methodology.allometry[["a0", "a1", "a2"]].reindex(equations)
    lacking = coefficients.isna().any(axis=1).to_numpy()
    if lacking.any():
        first = coefficients[lacking].iloc[0]
        absent = tr(" and ").join(first.index[first.isna()])
        trees.refuse(
            lacking,
            tr(
                "table 6.1 lacks {coefficients} for {equation}",
                coefficients=absent,
                equation=tr(" by ").join(first.name),
            ),
            tr("Measure the other diameter, or add the coefficient to tree_allometry.csv."),
        )
    diameter = np.where(by_stem, dbh_cm, crown_m)
    return crediting.tree_kg(coefficients.to_numpy().T, height_m, diameter)


def _empty_plots(plots: pd.DataFrame, strata: Strata, file: str) -> Findings:
    planted = ~plots["control"] & (plots["year"] > strata.planting_year[plots["stratum"]])
    by_year = plots.loc[planted & (plots["trees_ha"] == 0), "year"].value_counts()
    counts = [f"{year}: {count}" for year, count in by_year.items()]
    return problems.combine(problems.of_file(EMPTY_PLOTS, file, value=count) for count in counts)
