"""The classes of land and forest. Arrays hold a class as its position in these tuples."""

UNKNOWN = -1

SPECIES = (
    "pine",
    "spruce",
    "birch",
    "aspen",
    "black_alder",
    "grey_alder",
    "hybrid_poplar",
    "other_conifer",
    "other",
)
BIRCH, OTHER_SPECIES = SPECIES.index("birch"), SPECIES.index("other")

LAND_USES = ("forest", "clearcut", "grassland", "cropland", "wetland", "settlement")
FOREST, CLEARCUT, GRASSLAND, CROPLAND, WETLAND, SETTLEMENT = range(6)

LAND_USE_OF_MANAGEMENT = {
    "conventional": CROPLAND,
    "legumes": CROPLAND,
    "organic_farming": CROPLAND,
    "cranberry": CROPLAND,
    "blueberry": CROPLAND,
    "fodder": GRASSLAND,
    "regulated_groundwater": GRASSLAND,
    "pasture": GRASSLAND,
    "peat_extraction": WETLAND,
    "restored_poor": WETLAND,
    "restored_rich": WETLAND,
}
MANAGEMENTS = tuple(LAND_USE_OF_MANAGEMENT)
CONVENTIONAL, LEGUMES, FODDER, RESTORED_POOR, RESTORED_RICH = (
    MANAGEMENTS.index(name)
    for name in ("conventional", "legumes", "fodder", "restored_poor", "restored_rich")
)

SOILS = ("mineral", "organic")
MINERAL, ORGANIC = range(2)

WATERS = ("dry", "drained", "wet")
DRY, DRAINED, WET = range(3)

NUTRIENTS = ("rich", "poor")
RICH, POOR = range(2)

SITE_INDICES = ("Ia", "I", "II", "III", "IV", "V", "Va")

HARVESTS = ("none", "thinning", "all")
NO_FELLING, THINNING_ONLY, ALL_FELLING = range(3)

FELLINGS = ("thinning", "final")

NAMES = {
    "species": SPECIES,
    "land_use": LAND_USES,
    "management": MANAGEMENTS,
    "soil": SOILS,
    "water": WATERS,
    "nutrients": NUTRIENTS,
    "harvest": HARVESTS,
}
