"""From stands to pieces: ground that is counted once and has one known site class."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from orgbalt_geo import classes, problems
from orgbalt_geo.classes import (
    CLEARCUT,
    DRY,
    FOREST,
    MINERAL,
    NAMES,
    ORGANIC,
    RICH,
    SETTLEMENT,
    UNKNOWN,
    WET,
)
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs import covers, estimates
from orgbalt_geo.inputs.covers import Cover
from orgbalt_geo.inputs.estimates import Estimate
from orgbalt_geo.inputs.registers.mapping import SITE_COLUMNS
from orgbalt_geo.inputs.vocabulary import SITE_ATTRIBUTES
from orgbalt_geo.jobs.setup import Record, Setup
from orgbalt_geo.model.arrays import Flags, Ints
from orgbalt_geo.model.land import Land
from orgbalt_geo.model.soil import wet_class
from orgbalt_geo.problems import ERROR, NOTE, WARNING, Kind
from orgbalt_geo.spatial import crs as crss
from orgbalt_geo.spatial import overlaps, overlay, store
from orgbalt_geo.spatial.crs import Shapes

GIVE_SOIL = "Correct them, or give their soil in a site layer."
OVERLAP = Kind(
    WARNING,
    "Stands overlap earlier ones, and the common ground counts once, for the earlier",
)
UNLISTED = Kind(
    WARNING,
    "The job file doesn't list these classes, so there the layer has no effect",
    'List them under "classes"; {} means that a class has no effect.',
)
CLASH = Kind(WARNING, "Polygons of different classes overlap, and the earlier one counts")
UNKNOWN_SITE_CODE = Kind(ERROR, "Codes that are no known forest type or soil class", GIVE_SOIL)
UNKNOWN_SOIL = Kind(
    ERROR,
    "The soil is unknown",
    'Give it in a column "soil" or "site_type", in a site layer, or under "stands" as '
    '"defaults: {soil: mineral}".',
)
UNKNOWN_WATER = Kind(
    ERROR,
    "Organic soil must be drained or wet, but here it is dry or unknown",
    'Give "water" in the stands or in the classes of the site layer.',
)
UNKNOWN_NUTRIENTS = Kind(
    ERROR,
    "Organic soil under forest must be rich or poor, but here that is unknown",
    'Give "nutrients" in the stands or in the classes of the site layer.',
)
NO_TREES = Kind(
    ERROR,
    "A forest stand has no trees listed",
    "Give its species, age and basal area; or, if it is felled, make its land use clearcut.",
)
LAYER_FOREST = Kind(
    NOTE, "Land that a site layer calls forest counts as clear-cut if it has no trees"
)


class Pieces(NamedTuple):
    table: pd.DataFrame  # the stand's columns, and `parent`: its position among those given
    shapes: Shapes | None
    labels: list[np.ndarray]  # for each further layer; None outside it
    problems: list[pd.DataFrame]


def counted_once(
    stands: pd.DataFrame, shapes: Shapes, wanted: Flags, setup: Setup
) -> tuple[pd.DataFrame, Shapes, list[pd.DataFrame]]:
    """The wanted stands, less the ground that earlier stands already have."""
    assert setup.crs is not None
    trimmed, later, _ = overlaps.without_overlaps(shapes, stands["order"].to_numpy(), wanted)
    later, area_ha = np.unique(later), stands["area_ha"].to_numpy(copy=True)
    lost_ha = area_ha[later] - crss.true_area_ha(trimmed[later], setup.crs)
    told = lost_ha * crss.M2_PER_HA > overlay.SLIVER_M2
    found = problems.of_stands(OVERLAP, stands.iloc[later[told]], area_ha=lost_ha[told])
    area_ha[later] -= lost_ha
    if "wkb" in stands:
        changed = np.isin(np.arange(len(stands)), later)
        stands = stands.assign(wkb=store.updated_wkb(stands["wkb"], trimmed, changed))
    kept = wanted & (shapely.area(trimmed) > 1e-6)
    return stands.assign(area_ha=area_ha)[kept], trimmed[kept], [found]


def cut(
    stands: pd.DataFrame,
    shapes: Shapes | None,
    setup: Setup,
    further: Sequence[Cover] = (),
    keep_shapes: bool = False,
) -> Pieces:
    """Split by the site layers and any further ones. Pieces at fault are marked `invalid`."""
    layers, found = [*setup.site_layers, *further], []
    parent: Ints = np.arange(len(stands))
    labels = [np.full(len(stands), None) for _ in layers]
    table = stands.drop(columns="wkb", errors="ignore").reset_index(drop=True)
    if shapes is not None and layers and len(stands):
        near = [covers.near(cover, shapes) for cover in layers]
        parent, codes, share, cut_shapes = overlay.cut(shapes, [n[0] for n in near], keep_shapes)
        if cut_shapes is not None and setup.crs is not None:
            share = share * crss.true_area_ha(cut_shapes, setup.crs) / shapely.area(cut_shapes)
            share /= np.bincount(parent, share)[parent]
        shapes, table = cut_shapes, table.take(parent).reset_index(drop=True)
        table["area_ha"] *= share
        labels = [np.array([*n[1], None], object)[c] for n, c in zip(near, codes, strict=True)]
        found += [
            problems.of_file(CLASH, c.name) for c, n in zip(layers, near, strict=True) if n[2]
        ]

    count = len(setup.site_layers)
    mapped = _mapped_sites(table, labels[:count], setup, found)
    table = _settle_sites(table.assign(parent=parent), mapped, setup, found)
    found += estimates.notes(table[~table["invalid"]])
    return Pieces(table, shapes if keep_shapes else None, labels[count:], found)


def _mapped_sites(
    table: pd.DataFrame, labels: list[np.ndarray], setup: Setup, found: list[pd.DataFrame]
) -> dict[str, Ints]:
    """What the site layers say. For each attribute, the first layer that gives it wins."""
    nothing = [UNKNOWN] * len(SITE_ATTRIBUTES)
    mapped = np.full((len(table), len(SITE_ATTRIBUTES)), UNKNOWN)
    origin = np.full(len(table), "", object)
    for cover, column in zip(setup.site_layers, labels, strict=True):
        position, names = pd.factorize(column)
        sites = [cover.site(name, setup.rules.site_types) for name in names]
        given = np.array([*(site or nothing for site in sites), nothing])[position]
        used = ((mapped == UNKNOWN) & (given != UNKNOWN)).any(axis=1)
        told = [f"{cover.name}: {name}; ".replace(covers.BETWEEN, " ") for name in names]
        origin[used] += np.array(told, object)[position[used]]
        mapped = np.where(mapped == UNKNOWN, given, mapped)
        for index in (index for index, site in enumerate(sites) if site is None):
            area_ha = table["area_ha"].to_numpy()[position == index].sum()
            name, header = names[index] or "(empty)", "".join(cover.columns)
            found.append(problems.of_file(UNLISTED, cover.name, header, name, area_ha))
    table["site_layers"] = pd.array(origin, dtype="str")
    return dict(zip(SITE_ATTRIBUTES, mapped.T, strict=True))


def _settle_sites(
    table: pd.DataFrame, mapped: dict[str, Ints], setup: Setup, found: list[pd.DataFrame]
) -> pd.DataFrame:
    """Site layers beat the stand's own values, and those beat assumptions."""
    site: dict[str, Ints] = {}
    estimated = table["estimated"].to_numpy(copy=True)
    has_trees, land_use = table["has_trees"].to_numpy(), table["land_use"].to_numpy()
    relabelled = (mapped["land_use"] != UNKNOWN) & (mapped["land_use"] != land_use)
    bare = relabelled & (mapped["land_use"] == FOREST) & ~has_trees
    found.append(problems.of_stands(LAYER_FOREST, table[bare & (land_use != CLEARCUT)]))
    land_use = np.select([bare, relabelled], [CLEARCUT, mapped["land_use"]], land_use)
    management = np.where(relabelled, UNKNOWN, table["management"])
    uses = np.array([*classes.LAND_USE_OF_MANAGEMENT.values(), UNKNOWN])
    management = np.where(uses[mapped["management"]] == land_use, mapped["management"], management)
    is_open = ~np.isin(land_use, (FOREST, CLEARCUT, SETTLEMENT))

    def assume(name: str, where: Flags, values: Ints | int, bit: Estimate) -> None:
        site[name] = np.where(where, values, site[name])
        estimated[where] |= bit

    for name in SITE_COLUMNS:
        site[name] = np.where(mapped[name] == UNKNOWN, table[name], mapped[name])
    assumed = {name: table[f"assumed_{name}"].to_numpy() for name in SITE_COLUMNS}
    assume(
        "soil",
        (site["soil"] == UNKNOWN) & (assumed["soil"] != UNKNOWN),
        assumed["soil"],
        Estimate.SOIL,
    )
    organic = site["soil"] == ORGANIC
    for name, bit in (("water", Estimate.WATER), ("nutrients", Estimate.NUTRIENTS)):
        fitting = (assumed[name] != UNKNOWN) & ~(
            organic & (name == "water") & (assumed[name] == DRY)
        )
        assume(name, (site[name] == UNKNOWN) & fitting, assumed[name], bit)

    site["management"] = management
    usual = np.select(
        [land_use == classes.CROPLAND, land_use == classes.GRASSLAND],
        [classes.CONVENTIONAL, classes.FODDER],
        wet_class(site["nutrients"]),
    )
    assume("management", is_open & (management == UNKNOWN), usual, Estimate.MANAGEMENT)
    soil = setup.factors.soil
    by_class = soil.open_water[site["management"]], soil.open_nutrients[site["management"]]
    assume("water", is_open & organic & (site["water"] == UNKNOWN), by_class[0], Estimate.WATER)
    assume(
        "nutrients",
        is_open & organic & (site["nutrients"] == UNKNOWN),
        by_class[1],
        Estimate.NUTRIENTS,
    )
    wooded = ~is_open & (land_use != SETTLEMENT)
    assume(
        "water",
        wooded & (site["soil"] == MINERAL) & (site["water"] == UNKNOWN),
        DRY,
        Estimate.WATER,
    )

    # An unreadable code matters unless the site layers have said all that it would have.
    covered = (mapped["soil"] == MINERAL) | (
        (mapped["water"] != UNKNOWN)
        & (mapped["nutrients"] != UNKNOWN)
        & (mapped["soil"] != UNKNOWN)
    )
    unreadable = (table["fault_column"] != "").to_numpy(bool) & ~covered
    sound, invalid = ~table["invalid"].to_numpy(), table["invalid"].to_numpy() | unreadable
    for column, rows in table[unreadable].groupby("fault_column"):
        found.append(_by_stand(UNKNOWN_SITE_CODE, rows, column))
    for kind, wrong in (
        (UNKNOWN_SOIL, site["soil"] == UNKNOWN),
        (
            UNKNOWN_WATER,
            organic & (land_use != SETTLEMENT) & ~np.isin(site["water"], (classes.DRAINED, WET)),
        ),
        (UNKNOWN_NUTRIENTS, organic & wooded & (site["nutrients"] == UNKNOWN)),
        (NO_TREES, sound & (land_use == FOREST) & ~has_trees),
    ):
        wrong = wrong & (~unreadable | (kind is NO_TREES))
        if wrong.any():
            found.append(_by_stand(kind, table[wrong]))
        invalid |= wrong
    small = {name: values.astype(np.int8) for name, values in site.items()}
    helpers = [f"assumed_{name}" for name in SITE_COLUMNS] + ["fault_column", "fault_value"]
    return table.drop(columns=helpers).assign(
        **small, land_use=land_use.astype(np.int8), estimated=estimated, invalid=invalid
    )


def _by_stand(kind: Kind, pieces: pd.DataFrame, column: str = "") -> pd.DataFrame:
    stands = pieces.drop_duplicates("order")
    area_ha = pieces.groupby("order", sort=False)["area_ha"].sum()
    return problems.of_stands(kind, stands, column, stands["fault_value"].to_numpy(), area_ha)


def to_land(pieces: pd.DataFrame) -> Land:
    """Where a class has no bearing on the result and is unknown, any valid one will do."""
    values = {name: pieces[name].to_numpy() for name in Land._fields}
    whole = {n: v.astype(np.intp) for n, v in values.items() if v.dtype.kind == "i"}
    whole["water"] = np.where(whole["water"] == UNKNOWN, DRY, whole["water"])
    whole["nutrients"] = np.where(whole["nutrients"] == UNKNOWN, RICH, whole["nutrients"])
    return Land(**(values | whole))


def named(pieces: pd.DataFrame, column: str) -> pd.Series:
    """A class column as words; empty where it is unknown."""
    names = classes.SITE_INDICES if column == "site_index" else NAMES[column]
    words = pd.array([*names, ""], dtype="str").take(pieces[column].to_numpy().astype(np.intp))
    return pd.Series(words, pieces.index)


def _cut_task(setup: Setup, item: tuple[pd.DataFrame, Shapes]) -> Pieces:
    return cut(*item, setup, keep_shapes=True)


def cut_in_partitions(
    stands: pd.DataFrame,
    shapes: Shapes,
    setup: Setup,
    engine: Engine,
    record: Record,
    stage: str = "Overlaying",
) -> tuple[pd.DataFrame, Shapes]:
    """`cut` with shapes, for as many stands as memory holds. A stand's parts stay together."""
    partition = pd.factorize(stands["order"])[0] // setup.job.partition_size
    chosen = [np.flatnonzero(partition == number) for number in range(partition.max() + 1)]
    results = engine.map(stage, _cut_task, setup, [(stands.take(at), shapes[at]) for at in chosen])
    record.problems += [found for result in results for found in result.problems]
    parent = np.concatenate([at[r.table["parent"]] for at, r in zip(chosen, results, strict=True)])
    order = np.argsort(parent, kind="stable")
    table = pd.concat([result.table for result in results]).drop(columns="parent").take(order)
    return table.reset_index(drop=True), np.concatenate([r.shapes for r in results])[order]
