# What the forest emits if nothing changes. All the data is synthetic.
job: projection
name: North ridge forest (synthetic)
years: 100
stands: ../sample_data/landscape/land/stands.gpkg
site_layers:
  - path: ../sample_data/landscape/peat.gpkg
    column: class
    classes:
      T: {soil: organic, water: drained, nutrients: rich}
      S: {soil: organic, water: wet, nutrients: poor}
harvest: true
group_by: {path: ../sample_data/landscape/parishes.gpkg, column: parish}
# To grow pine by a table of your own:
# growth_tables: [{path: ../sample_data/tables/pine_growth.csv, species: pine}]
