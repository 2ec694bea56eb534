# All the data is synthetic.
job: measures
name: Measures on eight stands (synthetic)
language: en
report: false
shapefile: false
start_year: 2025
years: 10
parameters: orgbalt-2022
overrides: {forest_soil.birch.drained.rich.co2_t_ha_yr: 16}
gwp: AR4
climate_zone: temperate
living_biomass: gain_loss
organic_soil: all
burn_residues: false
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
harvest: when_ripe
watercourses: inputs/river.geojson
group_by:
  columns: [owner]
  layers: [{path: inputs/parishes.geojson, column: parish}]
uncertainty: {draws: 20, seed: 3}
uptake: 0.5
phase_in_years: 2
discount_rate: 0.03
potential: actual
portfolio: largest_reduction
measures:
  - LVC301
  - {code: LVC302, opportunity_cost_eur_ha_yr: 150, income: gross}
  - {code: PINE40, like: LVC302, name: Pine on a 40-year rotation, regime: pine_drained_40}
  - {code: ASH, like: LVC307, species: spruce, start: stand_age, uptake: 0.8}
  - code: BANK
    name: Birch beside the river
    land: [grassland]
    soil: organic
    water: drained
    nutrients: rich
    within_m_of_water: 30
    baseline: current
    regime: birch_drained
    start: now
    investment_eur_ha: 1500
    rotation_cost_eur_ha: 1200
    first_income_eur_ha: 100
    rotation_income_eur_ha: 8000
    phase_in_years: 3
