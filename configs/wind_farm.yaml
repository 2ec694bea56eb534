# Two layouts of a wind farm. All the data is synthetic.
job: deforestation
name: North ridge wind farm (synthetic)
start_year: 2025
years: 50

stands: ../sample_data/landscape/land/stands.gpkg  # it has the State Forest Register's columns

site_layers:  # they override the stands' own soil; where two overlap, the first counts
  - path: ../sample_data/landscape/peat.gpkg
    column: class
    classes:
      T: {soil: organic, water: drained, nutrients: rich}
      S: {soil: organic, water: wet, nutrients: poor}
  - path: ../sample_data/landscape/soil.tif
    keep_stand_peat: true  # a stand on peat keeps its own water regime and nutrients
    classes:
      1: {}  # this class changes nothing, so the stand's forest type decides
      2: {soil: organic, water: drained, nutrients: rich}

scenarios:  # the layouts; shapes with no turbine id are shared roads and cables
  A: {footprint: ../sample_data/wind_farm/layout_a.gpkg, turbine_column: turbine}
  B: {footprint: ../sample_data/wind_farm/layout_b.geojson, turbine_column: turbine}

afforestation: {share: 0.42, delay_years: 0, planting_years: 5, risk_deduction: 0.10}
