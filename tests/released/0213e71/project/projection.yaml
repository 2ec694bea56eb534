# All the data is synthetic.
job: projection
name: Eight stands (synthetic)
language: en
report: false
shapefile: true
start_year: 2026
years: 5
parameters: orgbalt-2024
overrides: {forest_soil.birch.drained.rich.co2_t_ha_yr: 16}
gwp: AR6
climate_zone: temperate
living_biomass: stock_difference
organic_soil: all
burn_residues: false
on_invalid: skip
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
inventory_year: 2024
harvest: {m3_per_year: {2026: 10, 2030: 20}}
yearly_stands: true
group_by: [owner, {path: inputs/parishes.geojson, column: parish}]
uncertainty: {draws: 20, seed: 2, only: [biomass, soil_co2]}
