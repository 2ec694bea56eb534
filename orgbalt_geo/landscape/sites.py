"""Each piece's site class: from the site layers, else from the stand, else by assumption."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import classes, problems, text
from orgbalt_geo.common.arrays import Flags, Ints, Words
from orgbalt_geo.common.classes import DRAINED, DRY, MINERAL, ORGANIC, POOR, RICH, UNKNOWN, WET
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.common.problems import ERROR, NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs.overlay_layers import BETWEEN, OverlayLayer, SoilMapLayer
from orgbalt_geo.inputs.stands.column_maps import SITE_COLUMNS
from orgbalt_geo.inputs.stands.estimates import Estimate
from orgbalt_geo.inputs.stands.parsing import ReadingRules
from orgbalt_geo.inputs.stands.vocabulary import SITE_ATTRIBUTES
from orgbalt_geo.model.factors import Factors
from orgbalt_geo.model.soil import wet_class
from orgbalt_geo.pieces import Pieces

Site = dict[str, Ints]
SOIL = SITE_ATTRIBUTES.index("soil")
WOODED = (classes.FOREST, classes.CLEARCUT)

GIVE_SOIL = gettext_noop("Correct them, or give their soil in a site layer.")
UNLISTED = Kind(
    WARNING,
    "The job file doesn't list these classes, so there the layer has no effect",
    'List them under "classes"; {} means that a class has no effect.',
)
PEAT_RECLASSED = Kind(
    WARNING,
    "The layer's one kind of peat replaces the water regime or nutrients of the stands' own peat",
    'Add "keep_stand_peat: true" to the layer to keep those of the stands, or false if the layer '
    "is right.",
)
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
TREES_ON_BUILT_LAND = Kind(
    WARNING,
    "Trees on built land are not counted",
    'If they should be, give the stand the land use forest, in a column "land_use" or a '
    "site layer.",
)
LAYER_FOREST = Kind(
    NOTE, "Land that a site layer calls forest counts as clear-cut if it has no trees"
)

PENDING_FAULT = ("fault_file", "fault_row", "fault_column", "fault_value")

AS_MINERAL = Kind(NOTE, "These codes of the soil map are read as mineral soil")
AS_NOTHING = Kind(NOTE, "These codes of the soil map are read as giving no soil")
AS_ORGANIC = {
    UNKNOWN: Kind(NOTE, "These codes of the soil map are read as organic soil"),
    RICH: Kind(NOTE, "These codes of the soil map are read as rich organic soil"),
    POOR: Kind(NOTE, "These codes of the soil map are read as poor organic soil"),
}
UNKNOWN_MAP_CODE = Kind(
    WARNING,
    "These codes of the soil map are unknown, so there the map has no effect",
    'Say what they mean under "classes", as in "classes: {X: {soil: mineral}}".',
)
PEAT_OVERRIDDEN = Kind(
    WARNING,
    "The soil map has mineral soil where the stands have organic soil, and the map counts",
    'To keep the soil of the stands, list these codes under "classes" with the meaning {}.',
)


class _Mapped(NamedTuple):
    site: Site
    origin: Words  # the layers and classes that had a say
    soil_map_peat: Flags  # a known soil map made it organic, and such maps show no drainage
    findings: Findings


def resolve_site_classes(
    table: pd.DataFrame, layers: list[OverlayLayer], labels: list[Words], rules: ReadingRules
) -> Pieces:
    """The pieces with their site classes; those at fault are `invalid`. `labels` are by layer."""
    mapped = _mapped_sites(table, layers, labels, rules)
    known, remarks = _land_use(table, mapped.site)
    for name in SITE_COLUMNS:
        known[name] = np.where(mapped.site[name] == UNKNOWN, table[name], mapped.site[name])
    # A stand that was dry as mineral ground says nothing about the water in its peat.
    known["water"][mapped.soil_map_peat & (known["water"] == DRY)] = UNKNOWN
    site, estimated = _filled_in(known, table, mapped.soil_map_peat, rules.factors)
    invalid, faults = _faults(site, table, mapped.site)

    spent = [*(f"assumed_{name}" for name in SITE_COLUMNS), *PENDING_FAULT]
    resolved = table.drop(columns=spent).assign(
        site_layers=pd.array(mapped.origin, dtype="str"),
        **{name: values.astype(np.int8) for name, values in site.items()},
        estimated=estimated,
        invalid=invalid,
    )
    return Pieces(resolved, findings=mapped.findings + remarks + faults)


def _mapped_sites(
    table: pd.DataFrame, layers: list[OverlayLayer], labels: list[Words], rules: ReadingRules
) -> _Mapped:
    """What the site layers say. For each attribute, the first layer that gives it wins."""
    nothing = [UNKNOWN] * len(SITE_ATTRIBUTES)
    mapped = np.full((len(table), len(SITE_ATTRIBUTES)), UNKNOWN)
    origin = np.full(len(table), "", object)
    soil_map_peat = np.zeros(len(table), bool)
    area_ha = table["area_ha"].to_numpy()
    findings = []
    for layer, label in zip(layers, labels, strict=True):
        position, names = pd.factorize(label)
        sites = [layer.site(name, rules.site_types) for name in names]
        given = np.array([*(site or nothing for site in sites), nothing])[position]
        differs = _differs_from_stand_peat(table, given) & (mapped == UNKNOWN)
        if layer.keep_stand_peat:
            given[differs] = UNKNOWN
        elif layer.keep_stand_peat is None and _has_one_kind_of_peat(layer) and differs.any():
            changed_ha = area_ha[differs.any(axis=1)].sum()
            findings.append(problems.of_file(PEAT_RECLASSED, layer.name, area_ha=changed_ha))
        used = ((mapped == UNKNOWN) & (given != UNKNOWN)).any(axis=1)
        origins = [f"{layer.name}: {name}; ".replace(BETWEEN, " ") for name in names]
        origin[used] += np.array(origins, object)[position[used]]
        undecided = mapped[:, SOIL] == UNKNOWN
        mapped = np.where(mapped == UNKNOWN, given, mapped)
        if isinstance(layer, SoilMapLayer):
            soil_map_peat |= undecided & (given[:, SOIL] == ORGANIC)
            stand_peat = undecided & (table["soil"].to_numpy() == ORGANIC)
            under = pd.DataFrame(
                {"label": label, "ha": area_ha, "stand_peat_ha": area_ha * stand_peat}
            )
            by_label = dict(zip(names, sites, strict=True))
            findings.append(_soil_map_findings(layer, by_label, under))
            continue
        for index, site in enumerate(sites):
            if site is None:
                unlisted_ha = area_ha[position == index].sum()
                name, header = names[index] or "(empty)", "".join(layer.columns)
                findings.append(problems.of_file(UNLISTED, layer.name, header, name, unlisted_ha))
    by_attribute = dict(zip(SITE_ATTRIBUTES, mapped.T, strict=True))
    return _Mapped(by_attribute, origin, soil_map_peat, problems.combine(findings))


def _differs_from_stand_peat(table: pd.DataFrame, given: Ints) -> Flags:
    """piece x SITE_ATTRIBUTES: where a layer's peat differs from the stand's own peat."""

    def of_stand(name: str) -> Ints:
        return np.where(table[name] == UNKNOWN, table[f"assumed_{name}"], table[name])

    differs = np.zeros(given.shape, bool)
    both_peat = (of_stand("soil") == ORGANIC) & (given[:, SOIL] == ORGANIC)
    for name, of_peat in (("water", (DRAINED, WET)), ("nutrients", (RICH, POOR))):
        at, stands = SITE_ATTRIBUTES.index(name), of_stand(name)
        other = (given[:, at] != UNKNOWN) & (given[:, at] != stands)
        differs[:, at] = both_peat & np.isin(stands, of_peat) & other
    return differs


def _has_one_kind_of_peat(layer: OverlayLayer) -> bool:
    """Whether the layer only shows where peat lies, so that its class is an assumption."""
    return len({tuple(site) for site in layer.classes.values() if site[SOIL] == ORGANIC}) == 1


def _by_stand(kind: Kind, pieces: pd.DataFrame, column: str = "") -> Findings:
    stands = pieces.drop_duplicates("stand_key")
    area_ha = pieces.groupby("stand_key", sort=False)["area_ha"].sum()
    return problems.of_stands(kind, stands, column, stands["fault_value"].to_numpy(), area_ha)


def _land_use(table: pd.DataFrame, mapped: Site) -> tuple[Site, Findings]:
    """Each piece's land use and management, once the site layers have had their say."""
    of_stand, has_trees = table["land_use"].to_numpy(), table["has_trees"].to_numpy()
    relabelled = (mapped["land_use"] != UNKNOWN) & (mapped["land_use"] != of_stand)
    bare = relabelled & (mapped["land_use"] == classes.FOREST) & ~has_trees
    land_use = np.select([bare, relabelled], [classes.CLEARCUT, mapped["land_use"]], of_stand)

    uses = np.array([*classes.LAND_USE_OF_MANAGEMENT.values(), UNKNOWN])
    kept = np.where(relabelled, UNKNOWN, table["management"])
    management = np.where(uses[mapped["management"]] == land_use, mapped["management"], kept)

    findings = [problems.of_stands(LAYER_FOREST, table[bare & (of_stand != classes.CLEARCUT)])]
    built = (land_use == classes.SETTLEMENT) & (table["above_t_c_ha"].to_numpy() > 0)
    if built.any():
        findings.append(_by_stand(TREES_ON_BUILT_LAND, table[built]))
    return {"land_use": land_use, "management": management}, problems.combine(findings)


def _filled_in(
    known: Site, table: pd.DataFrame, soil_map_peat: Flags, factors: Factors
) -> tuple[Site, Ints]:
    """Assume what is still unknown, where that is safe, and mark it in the `estimated` bits."""
    site = dict(known)
    estimated: Ints = table["estimated"].to_numpy(copy=True)

    def assume(name: str, where: Flags | bool, values: Ints | int) -> None:
        where = where & (site[name] == UNKNOWN) & (values != UNKNOWN)
        site[name] = np.where(where, values, site[name])
        estimated[where] |= Estimate[name.upper()]

    soil, water, nutrients = (table[f"assumed_{name}"].to_numpy() for name in SITE_COLUMNS)
    assume("soil", True, soil)
    organic, use = site["soil"] == ORGANIC, site["land_use"]
    assume("water", ~(organic & (water == DRY)), water)
    assume("nutrients", True, nutrients)

    wooded = np.isin(use, WOODED)
    is_open = ~wooded & (use != classes.SETTLEMENT)
    farmland = [use == classes.CROPLAND, use == classes.GRASSLAND]
    usual = np.select(
        farmland, [classes.CONVENTIONAL, classes.FODDER], wet_class(site["nutrients"])
    )
    assume("management", is_open, usual)
    assume("water", is_open & organic, factors.soil.open_water[site["management"]])
    assume("nutrients", is_open & organic, factors.soil.open_nutrients[site["management"]])
    assume("water", wooded & (site["soil"] == MINERAL), DRY)
    for name, value in (("water", DRAINED), ("nutrients", RICH)):
        unknown = wooded & soil_map_peat & (site[name] == UNKNOWN)
        site[name] = np.where(unknown, value, site[name])
        estimated[unknown] |= Estimate.PEAT_CLASS
    return site, estimated


def _faults(site: Site, table: pd.DataFrame, mapped: Site) -> tuple[Flags, Findings]:
    """The pieces that are invalid, and their errors."""
    # An unreadable code matters unless the site layers have said all that it would have.
    said_all = np.all([mapped[name] != UNKNOWN for name in SITE_COLUMNS], axis=0)
    unreadable = (table["fault_column"] != "").to_numpy(bool) & ~said_all
    unreadable &= mapped["soil"] != MINERAL
    unknown_codes = table[unreadable & ~text.error_cells(table["fault_value"])]
    findings = [
        _by_stand(
            UNKNOWN_SITE_CODE, rows.assign(file=rows["fault_file"], row=rows["fault_row"]), column
        )
        for column, rows in unknown_codes.groupby("fault_column")
    ]

    use, invalid = site["land_use"], table["invalid"].to_numpy()
    peat = (site["soil"] == ORGANIC) & (use != classes.SETTLEMENT) & ~unreadable
    faults = {
        UNKNOWN_SOIL: (site["soil"] == UNKNOWN) & ~unreadable,
        UNKNOWN_WATER: peat & ~np.isin(site["water"], (DRAINED, WET)),
        UNKNOWN_NUTRIENTS: peat & np.isin(use, WOODED) & (site["nutrients"] == UNKNOWN),
        NO_TREES: ~invalid & (use == classes.FOREST) & ~table["has_trees"].to_numpy(),
    }
    findings += [_by_stand(kind, table[wrong]) for kind, wrong in faults.items() if wrong.any()]
    return np.logical_or.reduce([invalid, unreadable, *faults.values()]), problems.combine(findings)


def _soil_map_findings(
    layer: SoilMapLayer, site_of_label: Mapping[str, list[int] | None], pieces: pd.DataFrame
) -> Findings:
    """How each code of a known soil map was read, and where the map overrides peat.

    `pieces` has each one's label, its ha, and the stand_peat_ha that the map may override.
    """
    area_ha: dict[tuple[Kind, str], float] = defaultdict(float)
    for row in pieces.groupby("label").sum().itertuples():
        cell = layer.cell(row.Index)
        code = layer.soil_map.main_code(cell) or cell or "(empty)"
        reading = _kind_of_reading(site_of_label[row.Index])
        area_ha[reading, code] += row.ha
        if reading == AS_MINERAL and row.stand_peat_ha > 0:
            area_ha[PEAT_OVERRIDDEN, code] += row.stand_peat_ha
    column = ", ".join(layer.columns)
    return problems.combine(
        problems.of_file(kind, layer.name, column, code, ha) for (kind, code), ha in area_ha.items()
    )


def _kind_of_reading(site: list[int] | None) -> Kind:
    if site is None:
        return UNKNOWN_MAP_CODE
    if site[SOIL] == ORGANIC:
        return AS_ORGANIC[site[SITE_ATTRIBUTES.index("nutrients")]]
    return AS_MINERAL if site[SOIL] == MINERAL else AS_NOTHING
