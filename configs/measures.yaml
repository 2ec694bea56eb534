# Mitigation measures on forest and farmland. All the data is synthetic.
job: measures
name: North ridge measures (synthetic)
years: 100
stands:
  - path: ../sample_data/landscape/land/parcels.gpkg
    defaults: {soil: mineral}  # for parcels outside the peat
  - ../sample_data/landscape/land/stands.gpkg
site_layers:
  - path: ../sample_data/landscape/soil.tif
    keep_stand_peat: true
    classes:
      1: {}
      2: {soil: organic, water: drained, nutrients: rich}
watercourses: ../sample_data/landscape/rivers.gpkg
group_by: {path: ../sample_data/landscape/parishes.gpkg, column: parish}
uptake: 0.5
phase_in_years: 10
portfolio: lowest_cost
measures:
  - {code: LVC301, opportunity_cost_eur_ha_yr: 100}  # what the farmland earns; these values are made up
  - {code: LVC302, opportunity_cost_eur_ha_yr: 150}
  - {code: PINE40, like: LVC302, name: Pine on a 40-year rotation, regime: pine_drained_40,
     opportunity_cost_eur_ha_yr: 150}
  - {code: LVC303, opportunity_cost_eur_ha_yr: 150}
  - LVC304
  - LVC305
  - {code: LVC306, opportunity_cost_eur_ha_yr: 150}
  - {code: LVC307, uptake: 0.8}
  - LVC308
  - LVC309
  - {code: LVC310, opportunity_cost_eur_ha_yr: 150}
  - LVC311
  - LVC312
  - LVC313
