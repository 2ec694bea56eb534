# Two routes of an overhead power line, and a map of what a corridor would emit elsewhere.
# All the data is synthetic.
job: deforestation
name: Long river power line (synthetic)
start_year: 2025
years: 50

stands:
  - path: ../sample_data/landscape/land/parcels.gpkg
    defaults: {soil: mineral}  # for fields outside the peat
  - ../sample_data/landscape/land/stands.gpkg

site_layers:
  - path: ../sample_data/landscape/peat.gpkg
    column: class
    classes:
      T: {soil: organic, water: drained, nutrients: rich}
      S: {soil: organic, water: wet, nutrients: poor}

scenarios:  # where works overlap the earlier counts, so nothing is replanted under the wires
  Direct:
    works:
      - {path: ../sample_data/power_line/direct_pylons.geojson, kind: pylon, radius_m: 6}
      - {path: ../sample_data/power_line/direct_line.geojson, kind: line, use: corridor, width_m: 50}
      - {path: ../sample_data/power_line/direct_access.geojson, kind: access, use: temporary, width_m: 6}
  Southern:
    works:
      - {path: ../sample_data/power_line/southern_pylons.geojson, kind: pylon, radius_m: 6}
      - {path: ../sample_data/power_line/southern_line.geojson, kind: line, use: corridor, width_m: 50}
      - {path: ../sample_data/power_line/southern_access.geojson, kind: access, use: temporary, width_m: 6}

cost_map: {area: ../sample_data/power_line/search_area.geojson, cell_m: 10, use: corridor}
