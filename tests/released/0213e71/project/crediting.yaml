# All the data is synthetic.
job: crediting
name: One reforested stratum (synthetic)
language: lv
report: false
shapefile: false
start_year: 2025
parameters: orgbalt-2024
overrides: {crediting.biomass_carbon_share.value: 0.48}
gwp: AR6
periods: [6, 4]
guaranteed_years: 80
strata: {path: inputs/strata.geojson, columns: {stratum: name}}
yield_tables: inputs/yields.csv
pools: [dead_wood, litter, soil]
baseline: modelled
monitoring:
  plots: inputs/plots.csv
  trees: inputs/trees.csv
  dead_wood: inputs/dead_wood.csv
  litter: inputs/litter.csv
  soil: inputs/soil.csv
  k_met: 1
fires: inputs/fires.csv
fuel:
  - {year: 2025, amount: 140, t_co2_per_unit: 0.0027}
leakage_t_co2e: {2025: 0.5}
