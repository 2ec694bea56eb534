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

scenarios:  # the layouts; the column "turbine" says whose each pad and assembly area is
  A:
    works:
      path: ../sample_data/wind_farm/works_a.gpkg
      kind_column: kind
      uses: &uses  # B takes the same; where kinds overlap, the earlier counts
        turbine: {use: built, then: {year: 2055, use: reinstated}}  # decommissioned
        substation: {use: built, then: {year: 2055, use: reinstated}}
        road: built  # the roads stay, for forestry
        assembly area: temporary  # replanted after building
  B:
    works: {path: ../sample_data/wind_farm/works_b.geojson, kind_column: kind, uses: *uses}

group_by: {path: ../sample_data/landscape/parishes.gpkg, column: parish}  # or owners
fee: {regeneration_eur_ha: 1200}  # an estimate of the state's fee; see docs/permit.md

afforestation: {planting_years: 5, risk_deduction: 0.10, growth: site_class}
