# All the data is synthetic.
job: deforestation
name: Two turbines (synthetic)
language: en
report: false
document:
  author: The author
  client: The client
  location: The parish
  description: A made-up project.
  data: All the data is synthetic.
  template: inputs/template.docx
  background: inputs/river.geojson
shapefile: false
start_year: 2025
years: 10
parameters: valmiera-valka-2024
overrides:
  mineral_soil_loss_share: 0.25
  forest_soil.birch.drained.rich.co2_t_ha_yr: 16
gwp: AR5
climate_zone: temperate
living_biomass: gain_loss
organic_soil: drained
burn_residues: true
on_invalid: stop
partition_size: 20000
stands:
  path: inputs/stands.geojson
  layer: stands
  crs: EPSG:3059
  register: own
  columns: {land_use: KIND}
  codes: {land_use: {arable: cropland, grass: grassland, "*": forest}}
  defaults: {soil: mineral, water: dry}
  table: {path: inputs/inventory.csv, on: stand_id, table_on: number, encoding: windows-1257}
site_layers:
  - path: inputs/peat.geojson
    column: class
    classes:
      T: {soil: organic, water: drained, nutrients: rich}
      S: {soil: organic, water: wet, nutrients: rich}
      A: {soil: organic, water: drained, nutrients: rich, land_use: cropland, management: conventional}
      G: {soil: organic, water: drained, nutrients: rich, management: fodder}
  - {path: inputs/heath.geojson, everywhere: {site_type: Ln}}
growth_tables:
  - {path: inputs/pine_growth.csv, species: pine, water: [dry, drained]}
scenarios:
  Drawn: {footprint: inputs/layout.geojson, turbine_column: turbine, shared: [road]}
  Dug:
    footprint: {path: inputs/layout.dxf, crs: EPSG:3059, leave_out: [SKETCH], outermost: true}
    turbine_column: Name
    replant: inputs/pad.geojson
    excavation: {path: inputs/layout.dxf, crs: EPSG:3059, leave_out: [SKETCH], depth_m: 1}
  Round:
    turbines: {path: inputs/turbines.geojson, radius_m: 25}
    roads: {path: inputs/road.geojson, width_m: 10}
  Long:
    turbines: {path: inputs/turbines.geojson, length_m: 60, width_m: 30, bearing_deg: 90}
    cables: [{path: inputs/cable.geojson, width_m: 4}]
afforestation: {share: 0.4, delay_years: 1, planting_years: 2, risk_deduction: 0.1, growth: study}
uncovered: {land_use: grassland, soil: mineral}
peat:
  depth: {path: inputs/probes.csv, crs: EPSG:3059, column: peat_cm, unit: cm}
  depth_m: 1
  bulk_density_t_m3: 0.1
  carbon_share: 0.5
drainage_distance_m: 20
uncertainty: {draws: 20, seed: 1}
cost_map: {area: inputs/parishes.geojson, cell_m: 20, objective: net}
siting: {max_move_m: 30, min_spacing_m: 100, exclusions: inputs/reserve.geojson, objective: impact}
payback:
  turbine_mw: 6
  capacity_factor: 0.35
  grid_g_co2e_kwh: {2025: 120, 2030: 80}
  life_cycle_t_co2e_mw: 700
  operating_years: 10
compensation: {by_year: 2034, species: [pine, birch], land: grassland, soil: mineral}
