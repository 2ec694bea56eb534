"""Limits that lie well above real use. docs/inputs.md lists them."""

JOB_FILE_BYTES = 1_000_000
JOB_NESTING = 20
JOB_VALUES = 200_000
YEARS = 300
ARCHIVE_BYTES = 20_000_000_000
ARCHIVE_EXPANSION = 500
ARCHIVE_FILES = 10_000
PACK_MANIFEST_BYTES = 10_000_000
TABLE_BYTES = 1_000_000_000
SHEET_CELLS = 50_000_000  # up to a sheet's farthest cell, empty ones included
SPARSE_SHEET_CELLS = 5_000_000  # the same, if fewer than one in SHEET_CELLS_PER_FILLED is filled
SHEET_CELLS_PER_FILLED = 20
VERTICES = 2_000_000
DRAWING_BYTES = 200_000_000
DRAWING_ENTITIES = 500_000
DRAWING_VERTICES = 20_000_000
DRAWING_NESTING = 32
DRAWING_CROSSINGS = 500_000
XML_ELEMENTS = 5_000_000
RASTER_CELLS = 2_000_000_000
COST_MAP_CELLS = 200_000_000
GROUPS = 5_000
HARVEST_M3 = 10_000_000_000  # in a year
HARVEST_SHARE = 3  # of the increment
DRAWS = 100_000
INVENTORY_AGE_YEARS = 60  # from a stand's inventory to the start of a job

# For gc.set_threshold. With its defaults, Python keeps searching the libraries for garbage.
GARBAGE_THRESHOLDS = (50_000, 50)
