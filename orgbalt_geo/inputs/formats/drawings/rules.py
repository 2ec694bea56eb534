"""What can become of an entity, and the sizes by which that is decided.

The sizes are our own assumptions. docs/drawings.md lists them.
"""

from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.common.problems import NOTE, WARNING, Kind

MEET_WITHIN_M = 0.01
MIN_OUTLINE_M2 = 100  # a line that nearly closes around less is not taken for an area
MAX_SMALL_AREA_M2 = 25_000  # what lines enclose beyond this may be mere ground between them
MIN_BAND_M = 2  # a narrower polyline is just a bold line
SAME_POINT_WITHIN_M = 5
LABEL_WITHIN_M = 150
RIVAL_LABEL_RATIO = 3  # a label this many times as far as the nearest may still be the right one
MIN_LABEL_DISTANCE_M = 1  # among nearer labels, the distance says nothing
MAX_PROBE_SYMBOL_M = 50  # a wider circle or block is a zone of depth
SYMBOL_SPREAD_M = 100  # a block whose points, circles and blocks lie further apart is a group
MAX_SYMBOL_M = 200
MAX_OVERSHOOT_M = 20  # of an area's side, beyond its corners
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
ISLAND = Kind(
    WARNING,
    "Shapes lie inside a larger one, and are not read as holes in it",
    "If they are islands, draw the larger one as a hatch or polygon with holes.",
)
INNER_ZONE = Kind(
    WARNING,
    "Shapes lie inside a larger one, and their own label or layer holds for their ground",
    "If they are islands, draw the larger one as a hatch or polygon with holes.",
)
RING_LINE = Kind(WARNING, "Closed outlines are read as lines", CHOOSE)
RUNS_ON = Kind(
    WARNING,
    "Longer lines enclose some ground between them, and that ground counts",
    'Check that it is no island between roads. Name what is meant with "layer", or what is not '
    'with "leave_out".',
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
    'Close the outlines, or give the lines a "width_m".',
)
NO_LINES = Kind(
    WARNING,
    "Areas and symbols are no lines and are left out",
    'If they take ground, give the file once more, as areas with no "width_m".',
)
ZONES_AMONG_PROBES = Kind(
    WARNING,
    "The drawing's points are read as peat probes, so its areas are left out",
    'Check that they are no zones of depth. Name what is meant with "layer", or what is not with '
    '"leave_out".',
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
