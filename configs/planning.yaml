# Early planning: turbine points and road lines, with every optional analysis. All data is synthetic.
job: deforestation
name: North ridge, early planning (synthetic)
stands:
  - path: ../sample_data/landscape/land/parcels.gpkg
    defaults: {soil: mineral}  # for parcels outside the peat
  - ../sample_data/landscape/land/stands.gpkg
site_layers:
  - path: ../sample_data/landscape/peat.gpkg
    column: class
    classes:
      T: {soil: organic, water: drained, nutrients: rich}
      S: {soil: organic, water: wet, nutrients: poor}

scenarios:
  Round pads:
    turbines: {path: ../sample_data/wind_farm/turbines.gpkg, radius_m: 60}
    roads: {path: ../sample_data/wind_farm/roads.gpkg, width_m: 15}
  Long pads:
    turbines: {path: ../sample_data/wind_farm/turbines.gpkg, length_m: 200, width_m: 65, bearing_deg: 90}
    roads: {path: ../sample_data/wind_farm/roads.gpkg, width_m: 15}

drainage_distance_m: 30
uncertainty: {draws: 1000, seed: 1}
cost_map: {area: ../sample_data/landscape/parishes.gpkg, cell_m: 5}
siting:
  max_move_m: 200
  min_spacing_m: 500
  reroute: true  # the roads may move too
  exclusions: ../sample_data/wind_farm/reserve.gpkg
payback:  # these values are made up, so use your own
  turbine_mw: 6
  capacity_factor: 0.35
  grid_g_co2e_kwh: {2025: 120, 2040: 40, 2050: 10}
  life_cycle_t_co2e_mw: 700
  operating_years: 25
compensation: {by_year: 2050}
