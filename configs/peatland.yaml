# Layout A with measured peat, excavation, and temporary works.
# All the data is synthetic.
job: deforestation
name: North ridge wind farm, with its peat (synthetic)
start_year: 2025
years: 50

stands:
  - ../sample_data/landscape/land/stands.gpkg
uncovered: {land_use: grassland, soil: mineral}  # what to assume where no stand lies

site_layers:
  - path: ../sample_data/landscape/peat.gpkg
    column: class
    classes:
      T: {soil: organic, water: drained, nutrients: rich}
      S: {soil: organic, water: wet, nutrients: poor}

peat:
  depth: {path: ../sample_data/wind_farm/probes.csv, column: depth_m, crs: EPSG:3059}
  depth_m: 0.6  # this depth is used where no probe is within reach

scenarios:
  A:
    works:  # where they overlap, the earlier counts
      - {path: ../sample_data/wind_farm/temporary_works.gpkg, kind: blade storage, use: temporary}
      - {path: ../sample_data/wind_farm/layout_a.gpkg, kind: pads and roads}
    excavation:
      - {path: ../sample_data/wind_farm/turbines.gpkg, radius_m: 14, depth_m: 4}  # foundations
      - {path: ../sample_data/wind_farm/roads.gpkg, width_m: 6, depth_m: 1}  # road beds

afforestation: {growth: site_class}
drainage_distance_m: 30
uncertainty: {draws: 1000}
