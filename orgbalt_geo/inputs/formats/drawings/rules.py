"""What can become of an entity, and the sizes by which that is decided.

The sizes are our own assumptions about wind farms. docs/drawings.md lists them.
"""

from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.common.problems import NOTE, WARNING, Kind

MEET_WITHIN_M = 0.01
LARGEST_PAD_M2 = 25_000
FAR_SMALLER = 0.25  # as a share of the area
NARROWEST_BAND_M = 2  # a narrower polyline is just a bold line
SAME_POINT_WITHIN_M = 5
LABEL_WITHIN_M = 150
RIVAL_LABEL_RATIO = 3  # a label this many times as far as the nearest may still be the one meant
MIN_LABEL_DISTANCE_M = 1  # among nearer labels, the distance says nothing
MAX_ROAD_WIDTH_M = 30
MAX_PROBE_SYMBOL_M = 50  # a wider circle or block is a zone of depth
SYMBOL_SPREAD_M = 100  # a block whose points, circles and blocks lie further apart is a group
LARGEST_SYMBOL_M = 200
SMALLEST_BLOCK_PAD_M2 = 500
LONGEST_OVERSHOOT_M = 20  # of an area's side, beyond its corners
STRAY_BEYOND_M = 100_000

CHOOSE = gettext_noop('Name what is meant with "layer", or what is not with "leave_out".')

AS_AREAS = Kind(NOTE, "Entities read as areas")
AS_LINES = Kind(NOTE, "Entities read as lines")
AS_POINTS = Kind(NOTE, "Entities read as points")
AS_BANDS = Kind(NOTE, "Wide polylines cover their own width")
AS_CENTRES = Kind(NOTE, "There are no points or symbols, so the centres of circles are read")
AS_PARTS = Kind(NOTE, "Blocks are read as their parts")
IN_SYMBOL = Kind(NOTE, "The parts of a symbol are read as one point")
RING_BAND = Kind(
    WARNING,
    "A closed wide polyline covers its own width, and not the ground inside it",
    "If that ground is meant, set the width to 0.",
)
INSIDE = Kind(
    WARNING,
    "Shapes lie inside a larger one, and all of the larger one counts",
    f"Check that it is no boundary. {CHOOSE} An island needs a hatch or polygon with a hole.",
)
ISLAND = Kind(
    WARNING,
    "Shapes lie inside a larger one, and are not read as holes in it",
    "If they are islands, draw the larger one as a hatch or polygon with holes.",
)
INNER_ZONE = Kind(
    WARNING,
    "Shapes lie inside a larger one, and their own label or layer holds for their ground",
    ISLAND.remedy,
)
ROAD_LOOP = Kind(
    WARNING,
    "These outlines may be loops of road, but all the ground inside them counts",
    'If they are roads, put them on a layer of their own and give it under "roads".',
)
AROUND_POINTS = Kind(
    WARNING,
    "A large shape around several points counts as ground",
    f"Check that it is no site boundary. {CHOOSE}",
)
RING_LINE = Kind(WARNING, "Closed outlines are read as lines", CHOOSE)
RUNS_ON = Kind(
    WARNING,
    "Longer lines enclose some ground between them, and that ground counts",
    f"Check that it is no island between roads. {CHOOSE}",
)
USED = (
    *(AS_AREAS, AS_LINES, AS_POINTS, AS_BANDS, AS_CENTRES, AS_PARTS, IN_SYMBOL),
    *(RING_BAND, INSIDE, AROUND_POINTS, RING_LINE, RUNS_ON, ISLAND, INNER_ZONE, ROAD_LOOP),
)

NOT_CHOSEN = Kind(NOTE, "Entities on layers that were not chosen are left out")
PAPER_SPACE = Kind(NOTE, "Entities in paper space are left out")
ANNOTATION = Kind(NOTE, "Labels, dimensions, masks and images are no ground and are left out")
INVISIBLE = Kind(NOTE, "Invisible and clipped entities are left out")
EDGE = Kind(NOTE, "Outlines of filled areas add nothing and are left out")
OTHER_FORM = Kind(NOTE, "Shapes of another kind than is needed here are left out")
HIDDEN = Kind(
    WARNING,
    "What is hidden in the drawing is left out",
    'To read a hidden layer or folder, show it or name it in "layer".',
)
UNREADABLE = Kind(
    WARNING,
    "These entities may be ground, but their shape can't be read and is left out",
    "Explode them, or draw them as closed polylines or hatches.",
)
LINKED = Kind(
    WARNING,
    "Links to other files are not followed",
    "Bind or copy their content into the drawing, or give those files too.",
)
EMPTY = Kind(WARNING, "Entities with no extent are left out")
STRAY = Kind(WARNING, "Entities that lie over 100 km from the stands are left out")
MARKERS = Kind(WARNING, "Points and labels have no area and are left out")
OPEN_LINES = Kind(
    WARNING,
    "Lines that enclose nothing have no area and are left out",
    'Close the outlines, or give lines a width under "roads".',
)
NO_LINES = Kind(
    WARNING,
    "Areas and symbols are no lines and are left out",
    'If they are cleared ground, give the file under "footprint" too.',
)
ZONES_AMONG_PROBES = Kind(
    WARNING,
    "The drawing's points are read as peat probes, so its areas are left out",
    f"Check that they are no zones of depth. {CHOOSE}",
)
SAME_POINT = Kind(WARNING, "Points within 5 m of an earlier one are left out")

CAD_LAYERS = Kind(WARNING, "All these CAD layers are read", 'To read only one, name it in "layer".')
ALL_HIDDEN = Kind(WARNING, "All that was chosen is hidden in the drawing, but it is read")
MIXED_POINTS = Kind(WARNING, "Unlike symbols are all read as points", CHOOSE)
SEVERAL_FILES = Kind(WARNING, "All these drawings are read", CHOOSE)
LABEL_LAYERS = Kind(NOTE, "The columns Name and Text hold the labels on these layers")
SEVERAL_LABELS = Kind(
    WARNING,
    "Several labels could name one shape, and only one is taken",
    'If it is the wrong one, delete it, or name its layer under "leave_out".',
)
OTHER_NUMBERS = Kind(
    WARNING,
    "The depths are the labels on the shapes' own layer, though these layers have numbers as near",
    'If they are no depths, name them under "leave_out". If they are, move the other labels to a '
    "layer that is left out.",
)
NAMELESS_BLOCKS = Kind(
    WARNING,
    "These blocks have lost their names, and are read though they may be copies of a block that "
    "is left out",
    'If they are, add them to "leave_out" as they are written here.',
)
OTHER_UNIT = Kind(NOTE, "The coordinates fit only in another unit, and are converted")
UNIT_IGNORED = Kind(NOTE, "The coordinates fit as they are, so the declared unit is ignored")
