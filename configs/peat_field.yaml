# A peat field in a wooded mire, which is dug for 25 years and then rewetted.
# All the data is synthetic.
job: deforestation
name: North mire peat field (synthetic)
start_year: 2025
years: 50

stands: ../sample_data/landscape/land/stands.gpkg

site_layers:
  - path: ../sample_data/landscape/peat.gpkg
    column: class
    classes:
      T: {soil: organic, water: drained, nutrients: rich}
      S: {soil: organic, water: wet, nutrients: poor}

peat: {depth_m: 3}

scenarios:
  Peat field:
    works:
      path: ../sample_data/peat_field/works.gpkg
      kind_column: kind
      uses:
        field:
          use: peat_extraction
          dig: {depth_m: 2, years: 25}
          then: {year: 2050, use: restored_poor}
        stockpile yard: {use: built, then: {year: 2050, use: reinstated}}
        road: built

drainage_distance_m: 50  # the field's ditches drain the mire beside it
