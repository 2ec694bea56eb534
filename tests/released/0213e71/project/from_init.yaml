# Paths are relative to this file. Check it with: orgbalt-geo check THIS_FILE
# To use an optional setting, delete the # at the start of each of its lines.
job: deforestation
name: Wind farm from init
start_year: 2026
years: 50
language: en  # of the report: en or lv
on_invalid: stop  # or skip: leave out stands with problems, and say how many

# Where two layers overlap, the earlier one counts.
stands:
  path: inputs/two_stands.geojson
  # Its columns: stand_id, species, age, height_m, diameter_cm, basal_area_m2_ha, soil, water, nutrients
  # Columns under other names, as ours: yours
#  columns:
#    trees_ha: ...
#    volume_m3_ha: ...
#    site_type: ...
#    land_use: ...
  # What your codes mean:
#  codes: {species: {MA: pine, KU: spruce}}

# Soil maps, as polygons or class rasters. They override the stands' own soil; the first wins.
site_layers:
  - path: inputs/heath.geojson
    everywhere: {soil: organic, water: drained, nutrients: rich}  # CHECK: all of it is taken as this

# One entry for each layout. Features with no turbine id are shared roads and cables.
scenarios:
  A:
    footprint: {path: inputs/pad.geojson}
    turbine_column: turbine

# The part of the cleared forest that is planted again.
afforestation: {share: 0.42, delay_years: 0, planting_years: 5, risk_deduction: 0.10}

# The 95% interval of each total.
uncertainty: {draws: 1000}

# Ground that no stand covers is left out of the totals, unless you say what it is.
#uncovered: {land_use: grassland, soil: mineral}

# The depth of peat: one value, or probes as in {depth: probes.csv}.
#peat: {depth_m: 1.0}

# What only you can tell the report. What is left out is shown as a gap to fill in.
#document: {author: Your name, client: The client, location: The parish}

# Planning. The numbers are examples: put in your own.
#drainage_distance_m: 30
#cost_map: true
#siting: {max_move_m: 200, min_spacing_m: 500}
#payback: {turbine_mw: 6, capacity_factor: 0.35, grid_g_co2e_kwh: 100}
#compensation: {by_year: 2051}
