# A synthetic stand-in for the Valmiera-Valka study (Lazdiņš 2024), whose polygons are not public.
job: deforestation
name: Valmiera-Valka stand-in (synthetic)
stands: ../sample_data/valmiera_valka/stands.gpkg
scenarios:
  A: {footprint: ../sample_data/valmiera_valka/layout_a.gpkg, turbine_column: turbine}
  B: {footprint: ../sample_data/valmiera_valka/layout_b.gpkg, turbine_column: turbine}
