# A solar park on farmland, with decommissioning and two offsets. All the data is synthetic.
job: deforestation
name: Cross brook solar park (synthetic)
start_year: 2025
years: 50

stands:
  - path: ../sample_data/landscape/land/parcels.gpkg
    defaults: {soil: mineral}  # for fields outside the peat
  - ../sample_data/landscape/land/stands.gpkg

site_layers:
  - path: ../sample_data/landscape/soil.tif
    keep_stand_peat: true
    classes:
      1: {}
      2: {soil: organic, water: drained, nutrients: rich}

scenarios:
  Solar park:
    works:
      path: ../sample_data/solar_park/works.gpkg
      kind_column: kind
      then: {year: 2055, use: reinstated}  # after 30 years all goes back to what it was
      uses:
        road: built
        substation: built
        compound: temporary
        panels: grassland  # grass grows under and between the rows
    offsets:
      - {path: ../sample_data/solar_park/rewetting.geojson, use: restored_rich}
      - {path: ../sample_data/solar_park/planting.geojson, use: birch_drained}

payback:  # these values are made up, so use your own
  capacity_mw: 30
  capacity_factor: 0.12
  grid_g_co2e_kwh: {2025: 120, 2040: 40, 2050: 10}
  life_cycle_t_co2e_mw: 600
  operating_years: 30
uncertainty: {draws: 1000, seed: 1}
