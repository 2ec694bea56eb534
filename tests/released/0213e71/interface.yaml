# The interface of release 0.2.0 (commit 0213e71), generated from that release. Do not edit it.
# Its parts are those of ../interface.yaml.

commands:
  orgbalt-geo:
    arguments: []
    flags: [--version]
  orgbalt-geo run:
    arguments: [JOB.YAML]
    flags: [--out, --workers, --scheduler, --no-report, --problem-layer]
  orgbalt-geo check:
    arguments: [JOB.YAML]
    flags: [--out]
  orgbalt-geo inspect:
    arguments: [FILE]
    flags: [--language]
  orgbalt-geo init:
    arguments: [STANDS]
    flags: [--out, --footprint, --layer, --land, --soil, --language]
  orgbalt-geo demo:
    arguments: [DIR]
    flags: [--language]
  orgbalt-geo compare:
    arguments: [BASELINE, MEASURE]
    flags: [--years, --parameters, --json, --csv, --soil, --nutrients, --living-biomass, --organic-soil,
      --gwp, --climate-zone, --burn-residues, --species, --water, --language]
  orgbalt-geo explain:
    arguments: [DIR, STAND_ID]
    flags: [--language]
  orgbalt-geo reproduce:
    arguments: []
    flags: [--language]
  orgbalt-geo parameters:
    arguments: []
    flags: []
  orgbalt-geo parameters list:
    arguments: []
    flags: [--language]
  orgbalt-geo parameters export:
    arguments: [SET, DIR]
    flags: [--language]
  orgbalt-geo qgis:
    arguments: []
    flags: []
  orgbalt-geo qgis install:
    arguments: []
    flags: [--profile, --language]

job_keys:
  deforestation:
    job: deforestation
    name: Two turbines (synthetic)
    language: en
    report: false
    document:
      author: The author
      client: The client
      location: The parish
      description: A made-up project.
      data: All the data is synthetic.
      template: inputs/template.docx
      background:
      - {path: inputs/river.geojson, layer: null, crs: null, encoding: null}
    shapefile: false
    parameters: valmiera-valka-2024
    overrides: {mineral_soil_loss_share: '0.25', forest_soil.birch.drained.rich.co2_t_ha_yr: '16'}
    start_year: 2025
    gwp: AR5
    climate_zone: temperate
    years: 10
    stands:
      path: inputs/stands.geojson
      layer: stands
      crs: EPSG:3059
      encoding: null
      register: own
      columns: {land_use: KIND}
      codes:
        land_use: {arable: cropland, grass: grassland, '*': forest}
      defaults: {soil: mineral, water: dry, nutrients: null, site_type: null, land_use: null, management: null}
      table: {path: inputs/inventory.csv, layer: null, crs: null, encoding: cp1257, 'on': stand_id,
        table_on: number}
    inventory_year: null
    site_layers:
    - path: inputs/peat.geojson
      layer: null
      crs: null
      encoding: null
      column: class
      classes:
        T: {soil: organic, water: drained, nutrients: rich, site_type: null, land_use: null, management: null}
        S: {soil: organic, water: wet, nutrients: rich, site_type: null, land_use: null, management: null}
        A: {soil: organic, water: drained, nutrients: rich, site_type: null, land_use: cropland, management: conventional}
        G: {soil: organic, water: drained, nutrients: rich, site_type: null, land_use: null, management: fodder}
      everywhere: null
    - path: inputs/heath.geojson
      layer: null
      crs: null
      encoding: null
      column: null
      classes: {}
      everywhere: {soil: null, water: null, nutrients: null, site_type: Ln, land_use: null, management: null}
    growth_tables:
    - path: inputs/pine_growth.csv
      layer: null
      crs: null
      encoding: null
      species: pine
      water: [dry, drained]
    living_biomass: gain_loss
    organic_soil: drained
    burn_residues: true
    on_invalid: stop
    partition_size: 20000
    uncertainty: {draws: 20, seed: 1, only: null}
    scenarios:
      Drawn:
        footprint:
        - path: inputs/layout.geojson
          layer: null
          crs: null
          encoding: null
          leave_out: []
          outermost: false
        turbines: null
        roads: []
        cables: []
        turbine_column: turbine
        shared: [road]
        replant: []
        excavation: []
      Dug:
        footprint:
        - path: inputs/layout.dxf
          layer: null
          crs: EPSG:3059
          encoding: null
          leave_out: [SKETCH]
          outermost: true
        turbines: null
        roads: []
        cables: []
        turbine_column: Name
        shared: []
        replant:
        - path: inputs/pad.geojson
          layer: null
          crs: null
          encoding: null
          leave_out: []
          outermost: false
        excavation:
        - path: inputs/layout.dxf
          layer: null
          crs: EPSG:3059
          encoding: null
          leave_out: [SKETCH]
          outermost: false
          depth_m: 1.0
          radius_m: null
          width_m: null
      Round:
        footprint: []
        turbines:
          path: inputs/turbines.geojson
          layer: null
          crs: null
          encoding: null
          leave_out: []
          outermost: false
          radius_m: 25.0
          length_m: null
          width_m: null
          bearing_deg: 0.0
        roads:
        - path: inputs/road.geojson
          layer: null
          crs: null
          encoding: null
          leave_out: []
          outermost: false
          width_m: 10.0
        cables: []
        turbine_column: null
        shared: []
        replant: []
        excavation: []
      Long:
        footprint: []
        turbines:
          path: inputs/turbines.geojson
          layer: null
          crs: null
          encoding: null
          leave_out: []
          outermost: false
          radius_m: null
          length_m: 60.0
          width_m: 30.0
          bearing_deg: 90.0
        roads: []
        cables:
        - path: inputs/cable.geojson
          layer: null
          crs: null
          encoding: null
          leave_out: []
          outermost: false
          width_m: 4.0
        turbine_column: null
        shared: []
        replant: []
        excavation: []
    afforestation: {share: 0.4, delay_years: 1, planting_years: 2, risk_deduction: 0.1, growth: study}
    uncovered: {land_use: grassland, soil: mineral}
    peat:
      depth:
        path: inputs/probes.csv
        layer: null
        crs: EPSG:3059
        encoding: null
        leave_out: []
        outermost: false
        column: peat_cm
        unit: cm
      depth_m: 1.0
      bulk_density_t_m3: 0.1
      carbon_share: 0.5
    drainage_distance_m: 20.0
    cost_map:
      area:
        path: inputs/parishes.geojson
        layer: null
        crs: null
        encoding: null
        leave_out: []
        outermost: false
      cell_m: 20.0
      objective: net
    siting:
      max_move_m: 30.0
      min_spacing_m: 100.0
      exclusions:
      - path: inputs/reserve.geojson
        layer: null
        crs: null
        encoding: null
        leave_out: []
        outermost: false
      objective: impact
    payback:
      turbine_mw: 6.0
      capacity_mw: null
      capacity_factor: 0.35
      grid_g_co2e_kwh: {'2025': 120.0, '2030': 80.0}
      life_cycle_t_co2e_mw: 700.0
      operating_years: 10
    compensation:
      by_year: 2034
      species: [pine, birch]
      land: grassland
      soil: mineral
  projection:
    job: projection
    name: Eight stands (synthetic)
    language: en
    report: false
    document:
      author: ''
      client: ''
      location: ''
      description: ''
      data: ''
      template: null
      background: []
    shapefile: true
    parameters: orgbalt-2024
    overrides: {forest_soil.birch.drained.rich.co2_t_ha_yr: '16'}
    start_year: 2026
    gwp: AR6
    climate_zone: temperate
    years: 5
    stands:
      path: inputs/stands.geojson
      layer: stands
      crs: EPSG:3059
      encoding: null
      register: own
      columns: {land_use: KIND}
      codes:
        land_use: {arable: cropland, grass: grassland, '*': forest}
      defaults: {soil: mineral, water: dry, nutrients: null, site_type: null, land_use: null, management: null}
      table: {path: inputs/inventory.csv, layer: null, crs: null, encoding: cp1257, 'on': stand_id,
        table_on: number}
    inventory_year: 2024
    site_layers:
    - path: inputs/peat.geojson
      layer: null
      crs: null
      encoding: null
      column: class
      classes:
        T: {soil: organic, water: drained, nutrients: rich, site_type: null, land_use: null, management: null}
        S: {soil: organic, water: wet, nutrients: rich, site_type: null, land_use: null, management: null}
        A: {soil: organic, water: drained, nutrients: rich, site_type: null, land_use: cropland, management: conventional}
        G: {soil: organic, water: drained, nutrients: rich, site_type: null, land_use: null, management: fodder}
      everywhere: null
    - path: inputs/heath.geojson
      layer: null
      crs: null
      encoding: null
      column: null
      classes: {}
      everywhere: {soil: null, water: null, nutrients: null, site_type: Ln, land_use: null, management: null}
    growth_tables:
    - path: inputs/pine_growth.csv
      layer: null
      crs: null
      encoding: null
      species: pine
      water: [dry, drained]
    living_biomass: stock_difference
    organic_soil: all
    burn_residues: false
    on_invalid: skip
    partition_size: 20000
    uncertainty:
      draws: 20
      seed: 2
      only: [biomass, soil_co2]
    group_by:
      columns: [owner]
      layers:
      - {path: inputs/parishes.geojson, layer: null, crs: null, encoding: null, column: parish}
    harvest:
      m3_per_year: {'2026': 10.0, '2030': 20.0}
    yearly_stands: true
  measures:
    job: measures
    name: Measures on eight stands (synthetic)
    language: en
    report: false
    document:
      author: ''
      client: ''
      location: ''
      description: ''
      data: ''
      template: null
      background: []
    shapefile: false
    parameters: orgbalt-2022
    overrides: {forest_soil.birch.drained.rich.co2_t_ha_yr: '16'}
    start_year: 2025
    gwp: AR4
    climate_zone: temperate
    years: 10
    stands:
      path: inputs/stands.geojson
      layer: stands
      crs: EPSG:3059
      encoding: null
      register: own
      columns: {land_use: KIND}
      codes:
        land_use: {arable: cropland, grass: grassland, '*': forest}
      defaults: {soil: mineral, water: dry, nutrients: null, site_type: null, land_use: null, management: null}
      table: {path: inputs/inventory.csv, layer: null, crs: null, encoding: cp1257, 'on': stand_id,
        table_on: number}
    inventory_year: null
    site_layers:
    - path: inputs/peat.geojson
      layer: null
      crs: null
      encoding: null
      column: class
      classes:
        T: {soil: organic, water: drained, nutrients: rich, site_type: null, land_use: null, management: null}
        S: {soil: organic, water: wet, nutrients: rich, site_type: null, land_use: null, management: null}
        A: {soil: organic, water: drained, nutrients: rich, site_type: null, land_use: cropland, management: conventional}
        G: {soil: organic, water: drained, nutrients: rich, site_type: null, land_use: null, management: fodder}
      everywhere: null
    - path: inputs/heath.geojson
      layer: null
      crs: null
      encoding: null
      column: null
      classes: {}
      everywhere: {soil: null, water: null, nutrients: null, site_type: Ln, land_use: null, management: null}
    growth_tables:
    - path: inputs/pine_growth.csv
      layer: null
      crs: null
      encoding: null
      species: pine
      water: [dry, drained]
    living_biomass: gain_loss
    organic_soil: all
    burn_residues: false
    on_invalid: stop
    partition_size: 20000
    uncertainty: {draws: 20, seed: 3, only: null}
    group_by:
      columns: [owner]
      layers:
      - {path: inputs/parishes.geojson, layer: null, crs: null, encoding: null, column: parish}
    harvest: when_ripe
    measures:
    - {code: LVC301, like: null, name: null, land: null, species: null, soil: null, water: null, nutrients: null,
      within_m_of_water: null, baseline: null, regime: null, start: null, investment_eur_ha: null,
      rotation_cost_eur_ha: null, first_income_eur_ha: null, rotation_income_eur_ha: null, income: null,
      opportunity_cost_eur_ha_yr: null, uptake: null, phase_in_years: null}
    - {code: LVC302, like: null, name: null, land: null, species: null, soil: null, water: null, nutrients: null,
      within_m_of_water: null, baseline: null, regime: null, start: null, investment_eur_ha: null,
      rotation_cost_eur_ha: null, first_income_eur_ha: null, rotation_income_eur_ha: null, income: gross,
      opportunity_cost_eur_ha_yr: 150.0, uptake: null, phase_in_years: null}
    - {code: PINE40, like: LVC302, name: Pine on a 40-year rotation, land: null, species: null, soil: null,
      water: null, nutrients: null, within_m_of_water: null, baseline: null, regime: pine_drained_40,
      start: null, investment_eur_ha: null, rotation_cost_eur_ha: null, first_income_eur_ha: null,
      rotation_income_eur_ha: null, income: null, opportunity_cost_eur_ha_yr: null, uptake: null,
      phase_in_years: null}
    - code: ASH
      like: LVC307
      name: null
      land: null
      species: [spruce]
      soil: null
      water: null
      nutrients: null
      within_m_of_water: null
      baseline: null
      regime: null
      start: stand_age
      investment_eur_ha: null
      rotation_cost_eur_ha: null
      first_income_eur_ha: null
      rotation_income_eur_ha: null
      income: null
      opportunity_cost_eur_ha_yr: null
      uptake: 0.8
      phase_in_years: null
    - code: BANK
      like: null
      name: Birch beside the river
      land: [grassland]
      species: null
      soil: [organic]
      water: [drained]
      nutrients: [rich]
      within_m_of_water: 30.0
      baseline: current
      regime: birch_drained
      start: now
      investment_eur_ha: 1500.0
      rotation_cost_eur_ha: 1200.0
      first_income_eur_ha: 100.0
      rotation_income_eur_ha: 8000.0
      income: null
      opportunity_cost_eur_ha_yr: null
      uptake: null
      phase_in_years: 3
    watercourses: {path: inputs/river.geojson, layer: null, crs: null, encoding: null}
    uptake: 0.5
    phase_in_years: 2
    discount_rate: 0.03
    potential: actual
    portfolio: largest_reduction
  crediting:
    job: crediting
    name: One reforested stratum (synthetic)
    language: lv
    report: false
    document:
      author: ''
      client: ''
      location: ''
      description: ''
      data: ''
      template: null
      background: []
    shapefile: false
    parameters: orgbalt-2024
    overrides: {crediting.biomass_carbon_share.value: '0.48'}
    start_year: 2025
    gwp: AR6
    strata:
      path: inputs/strata.geojson
      layer: null
      crs: null
      encoding: null
      columns: {stratum: name}
    periods: [6, 4]
    guaranteed_years: 80
    pools: [dead_wood, litter, soil]
    yield_tables:
      path: inputs/yields.csv
      layer: null
      crs: null
      encoding: null
      columns: {}
    monitoring:
      plots:
        path: inputs/plots.csv
        layer: null
        crs: null
        encoding: null
        columns: {}
      trees:
        path: inputs/trees.csv
        layer: null
        crs: null
        encoding: null
        columns: {}
      dead_wood:
        path: inputs/dead_wood.csv
        layer: null
        crs: null
        encoding: null
        columns: {}
      litter:
        path: inputs/litter.csv
        layer: null
        crs: null
        encoding: null
        columns: {}
      soil:
        path: inputs/soil.csv
        layer: null
        crs: null
        encoding: null
        columns: {}
      k_met: 1.0
    baseline: modelled
    fires:
      path: inputs/fires.csv
      layer: null
      crs: null
      encoding: null
      columns: {}
    fuel:
      path: inputs/fuel.csv
      layer: null
      crs: null
      encoding: null
      columns: {}
    leakage_t_co2e: {'2025': 0.5}
  gain_loss:
    job: gain_loss
    name: Two forests (synthetic)
    language: en
    report: true
    document:
      author: The author
      client: The client
      location: The parish
      description: A made-up project.
      data: All the data is synthetic.
      template: inputs/template.docx
      background: []
    shapefile: false
    parameters: orgbalt-2024
    overrides: {ipcc_wood.pine.carbon_fraction: '0.51'}
    start_year: 2025
    years: 2
    strata:
      path: inputs/forests.csv
      layer: null
      crs: null
      encoding: null
      columns: {stratum: name}
    logging:
      area_ha: 150.0
      extracted: {t_c: 380.0, amount: null, amount_ci95: 0.0, t_c_per_unit: null, ci95: 25.0}
      gap_damage: {t_c: 570.0, amount: null, amount_ci95: 0.0, t_c_per_unit: null, ci95: 34.0}
      skid_trails: {t_c: null, amount: 4.0, amount_ci95: 0.4, t_c_per_unit: 9.0, ci95: 1.5}
      roads: {t_c: 120.0, amount: null, amount_ci95: 0.0, t_c_per_unit: null, ci95: 18.0}

python:
  names: [InputError, Results, __version__, load_job, run]
  parameters:
    run:
      positional: [job, out]
      keyword_only: [workers, scheduler, progress]
      defaults: {out: null, workers: 1, scheduler: null, progress: false}
    load_job:
      positional: [job]
      keyword_only: []
      defaults: {}
    InputError:
      positional: [message, problems]
      keyword_only: []
      defaults: {problems: null}
    Results.layer:
      positional: [name]
      keyword_only: []
      defaults: {}
  results_attributes: [dataset, folder, layer, run, tables, years]

results:
  deforestation:
    files: [annual.csv, annual.nc, assumptions.csv, balance.csv, compensation.csv, cost_map.tif, current_balance.csv,
      forest.csv, growth_table_1.csv, impact_by_cover.csv, impact_by_soil.csv, impact_by_year.csv,
      land_categories.csv, losses.csv, parameters, payback.csv, payback_yearly.csv, planted_hectare.csv,
      problems.csv, replanting.csv, results.gpkg, results.parquet, run.json, sensitivity.csv, siting.csv,
      siting_totals.csv, species.csv, stands.csv, summary.csv, trace.parquet, turbines.csv, uncertainty.csv]
    columns:
      annual.csv: [scenario, year, activity, component, t_co2e]
      annual.nc: [t_co2e, scenario, year, activity, component]
      assumptions.csv: [cause, file, column, value, stands, area_ha]
      balance.csv: [scenario, item, item_kind, t_co2e]
      compensation.csv: [scenario, species, year, to_cancel_t_co2e, removal_t_co2e_ha, compensation_area_ha,
        note, impact_to_cancel_t_co2e, impact_compensation_area_ha]
      current_balance.csv: [scenario, species, area_ha, living_t_co2e_yr, dead_wood_t_co2e_yr, soil_before_t_co2e_yr,
        wood_products_t_co2e_yr, net_t_co2e_yr]
      forest.csv: [scenario, area_ha, mean_age_years, mean_diameter_cm, mean_height_m, mean_site_index,
        volume_m3, increment_m3_yr, mortality_m3_yr, above_ground_t_c, below_ground_t_c, litter_t_c,
        dead_wood_t_c, wood_products_t_c]
      growth_table_1.csv: [age, height_m, diameter_cm, basal_area_m2_ha, trees_ha, volume_m3_ha, increment_m3_ha_yr,
        cut_height_m, cut_diameter_cm, cut_basal_area_m2_ha, cut_trees_ha, cut_volume_m3_ha, dead_height_m,
        dead_diameter_cm, dead_basal_area_m2_ha_yr, dead_trees_ha_yr, dead_volume_m3_ha_yr, year]
      impact_by_cover.csv: [scenario, land_use, species, area_ha, tree_carbon_t_c, replanted_area_ha,
        afforestation_t_co2e, forgone_sink_t_co2e, impact_t_co2e, afforestation_t_co2e_ha, forgone_sink_t_co2e_ha,
        impact_t_co2e_ha]
      impact_by_soil.csv: [scenario, soil, water, nutrients, area_ha, soil_before_t_co2e_yr, soil_after_t_co2e_yr,
        peat_in_place_t_co2e, excavated_peat_t_co2e, replanted_peat_t_co2e, impact_t_co2e, emitting_years,
        impact_t_co2e_ha]
      impact_by_year.csv: [scenario, year, net_t_co2e, forgone_sink_t_co2e, impact_t_co2e, impact_managed_t_co2e,
        cumulative_impact_t_co2e]
      land_categories.csv: [scenario, land_category, land_use, area_ha]
      losses.csv: [scenario, area_ha, organic_area_ha, tree_carbon_t_c, ground_vegetation_t_c, dead_wood_t_c,
        litter_t_c, mineral_soil_t_c, carbon_loss_t_c, soil_before_t_co2e_yr, soil_after_t_co2e_yr]
      payback.csv: [scenario, capacity_mw, electricity_gwh, net_t_co2e, life_cycle_t_co2e, avoided_t_co2e,
        land_g_co2e_kwh, total_g_co2e_kwh, payback_year, impact_land_g_co2e_kwh, impact_total_g_co2e_kwh,
        impact_payback_year, impact_t_co2e]
      payback_yearly.csv: [scenario, year, balance_t_co2e, impact_balance_t_co2e]
      planted_hectare.csv: [species, age_years, net_t_co2e_ha, net_with_substitution_t_co2e_ha]
      problems.csv: [severity, file, stand_id, row, column, value, cause, remedy, stands, area_ha]
      replanting.csv: [scenario, species, replanted_area_ha, fertiliser_area_ha, wood_ash_area_ha]
      results.parquet: [scenario, turbine, stand_id, land_use, species, soil, water, nutrients, area_ha,
        tree_carbon_t_c, carbon_loss_t_c, clearing_t_co2e, afforestation_t_co2e, substitution_t_co2e,
        net_t_co2e, net_with_substitution_t_co2e, net_t_co2e_ha, forgone_sink_t_co2e, estimated, impact_t_co2e,
        impact_managed_t_co2e, net_tier1_t_co2e, impact_tier1_t_co2e, excavated_peat_t_co2e, peat_depth_m,
        impact_t_co2e_ha, geometry]
      run.json: [product, format_version, package_version, finished, job, parameters, inputs, crs,
        crs_operations, assumptions, resumed_tasks, files]
      sensitivity.csv: [scenario, quantity, factor, variance_share]
      siting.csv: [scenario, turbine, x_m, y_m, east_m, north_m, moved_m, saving_t_co2e, layer, note,
        impact_saving_t_co2e]
      siting_totals.csv: [scenario, net_t_co2e, sited_net_t_co2e, saving_t_co2e, sum_of_moves_t_co2e,
        impact_t_co2e, sited_impact_t_co2e, impact_saving_t_co2e]
      species.csv: [scenario, species, area_ha, mean_age_years, mean_diameter_cm, mean_height_m, mean_site_index,
        volume_m3, increment_m3_yr, mortality_m3_yr, above_ground_t_c, below_ground_t_c, litter_t_c,
        dead_wood_t_c, wood_products_t_c]
      stands.csv: [scenario, stand_id, land_use, species, site_type, soil, water, age_years, site_index,
        under_turbines, area_ha, organic_area_ha, volume_m3, tree_carbon_t_c, drained_area_ha, drainage_t_co2e,
        net_t_co2e, forgone_sink_t_co2e, impact_t_co2e]
      summary.csv: [scenario, turbines, area_ha, organic_area_ha, uncovered_area_ha, carbon_loss_t_c,
        tree_carbon_t_c, clearing_t_co2e, afforestation_t_co2e, substitution_t_co2e, net_t_co2e, net_with_substitution_t_co2e,
        drained_area_ha, drainage_t_co2e, first_year_t_co2e, clearing_without_replanting_t_co2e, forgone_sink_t_co2e,
        skipped_stands, skipped_area_ha, impact_t_co2e, impact_managed_t_co2e, net_tier1_t_co2e, impact_tier1_t_co2e,
        excavated_peat_t_co2e, assumed_area_ha]
      turbines.csv: [scenario, turbine, area_ha, shared_area_ha, organic_area_ha, tree_carbon_t_c,
        carbon_loss_t_c, clearing_t_co2e, afforestation_t_co2e, substitution_t_co2e, net_t_co2e, net_with_substitution_t_co2e,
        drained_area_ha, drainage_t_co2e, first_year_t_co2e, clearing_without_replanting_t_co2e, forgone_sink_t_co2e,
        impact_t_co2e, impact_managed_t_co2e, net_tier1_t_co2e, impact_tier1_t_co2e, excavated_peat_t_co2e]
      uncertainty.csv: [scenario, quantity, mean, p2_5, p50, p97_5, above_zero_share, below_zero_share,
        without_draws, compared]
    layers:
      pieces: [scenario, turbine, stand_id, land_use, species, soil, water, nutrients, area_ha, tree_carbon_t_c,
        carbon_loss_t_c, clearing_t_co2e, afforestation_t_co2e, substitution_t_co2e, net_t_co2e, net_with_substitution_t_co2e,
        net_t_co2e_ha, forgone_sink_t_co2e, estimated, impact_t_co2e, impact_managed_t_co2e, net_tier1_t_co2e,
        impact_tier1_t_co2e, excavated_peat_t_co2e, peat_depth_m, impact_t_co2e_ha]
      turbines: [scenario, turbine, area_ha, shared_area_ha, organic_area_ha, tree_carbon_t_c, carbon_loss_t_c,
        clearing_t_co2e, afforestation_t_co2e, substitution_t_co2e, net_t_co2e, net_with_substitution_t_co2e,
        drained_area_ha, drainage_t_co2e, first_year_t_co2e, clearing_without_replanting_t_co2e, forgone_sink_t_co2e,
        impact_t_co2e, impact_managed_t_co2e, net_tier1_t_co2e, impact_tier1_t_co2e, excavated_peat_t_co2e]
      uncovered: [scenario, uncovered_area_ha]
      drainage: [scenario, turbine, stand_id, land_use, species, soil, water, nutrients, drained_area_ha,
        drainage_t_co2e]
      cost_map: [stand_id, area_ha, land_use, species, soil, water, nutrients, net_t_co2e_ha, net_with_substitution_t_co2e_ha,
        impact_t_co2e_ha, peat_depth_m]
      sited_1_Drawn: [turbine]
      sited_2_Dug: [turbine]
      sited_3_Round: [turbine]
      sited_4_Long: [turbine]
      search_area: [stand_id, area_ha, land_use, species, soil, water, nutrients, net_t_co2e_ha, net_with_substitution_t_co2e_ha,
        impact_t_co2e_ha, peat_depth_m, scenario]
  projection:
    files: [annual.csv, annual.nc, assumptions.csv, felling_schedule.csv, forest_by_year.csv, growth_table_1.csv,
      inventory.csv, parameters, problems.csv, results.gpkg, results.parquet, run.json, sensitivity.csv,
      shapefiles, stands_yearly.parquet, summary.csv, trace.parquet, uncertainty.csv]
    columns:
      annual.csv: [owner, parish, year, activity, component, t_co2e]
      annual.nc: [t_co2e, group, year, activity, component]
      assumptions.csv: [cause, file, column, value, stands, area_ha]
      felling_schedule.csv: [year, wanted_harvest_m3, planned_harvest_m3, thinning_m3, places_felled,
        thinned_share]
      forest_by_year.csv: [owner, parish, year, stock_m3, increment_m3, mortality_m3, harvest_m3]
      growth_table_1.csv: [age, height_m, diameter_cm, basal_area_m2_ha, trees_ha, volume_m3_ha, increment_m3_ha_yr,
        cut_height_m, cut_diameter_cm, cut_basal_area_m2_ha, cut_trees_ha, cut_volume_m3_ha, dead_height_m,
        dead_diameter_cm, dead_basal_area_m2_ha_yr, dead_trees_ha_yr, dead_volume_m3_ha_yr, year]
      inventory.csv: [owner, parish, year, category, land_use, pool, gas, gas_t, t_co2e]
      problems.csv: [severity, file, stand_id, row, column, value, cause, remedy, stands, area_ha]
      results.parquet: [stand_id, land_use, species, area_ha, organic_area_ha, start_volume_m3_ha,
        end_volume_m3_ha, increment_m3_ha, mortality_m3_ha, harvest_m3_ha, net_t_co2e, substitution_t_co2e,
        net_with_substitution_t_co2e, net_t_co2e_ha, estimated, owner, parish, net_tier1_t_co2e, geometry]
      run.json: [product, format_version, package_version, finished, job, parameters, inputs, crs,
        crs_operations, assumptions, resumed_tasks, files]
      sensitivity.csv: [scenario, quantity, factor, variance_share]
      shapefiles/stands.shp: [stand_id, land_use, species, area_ha, organic_ha, vol0_m3ha, vol1_m3ha,
        incr_m3ha, mort_m3ha, harv_m3ha, net_t, subst_t, net_sub_t, net_t_ha, estimated, owner, parish,
        net_t1_t]
      stands_yearly.parquet: [stand_id, year, volume_m3_ha, harvest_m3_ha, net_t_co2e_ha, substitution_t_co2e_ha]
      summary.csv: [owner, parish, area_ha, organic_area_ha, net_t_co2e, substitution_t_co2e, net_with_substitution_t_co2e,
        start_volume_m3, end_volume_m3, increment_m3, mortality_m3, harvest_m3, skipped_stands, skipped_area_ha,
        net_tier1_t_co2e]
      uncertainty.csv: [scenario, quantity, mean, p2_5, p50, p97_5, above_zero_share, below_zero_share,
        without_draws, compared]
    layers:
      stands: [stand_id, land_use, species, area_ha, organic_area_ha, start_volume_m3_ha, end_volume_m3_ha,
        increment_m3_ha, mortality_m3_ha, harvest_m3_ha, net_t_co2e, substitution_t_co2e, net_with_substitution_t_co2e,
        net_t_co2e_ha, estimated, owner, parish, net_tier1_t_co2e]
  measures:
    files: [abatement_curve.csv, annual.csv, annual.nc, assumptions.csv, growth_table_1.csv, measures.csv,
      parameters, portfolio.csv, problems.csv, results.gpkg, results.parquet, run.json, sensitivity.csv,
      summary.csv, trace.parquet, uncertainty.csv]
    columns:
      abatement_curve.csv: [measure, name, eligible_area_ha, treated_area_ha, reduction_t_co2e, reduction_with_substitution_t_co2e,
        reduction_gain_loss_t_co2e, reduction_stock_difference_t_co2e, cost_eur, income_eur, net_cost_eur,
        cost_eur_t_co2e, net_cost_eur_t_co2e, cumulative_reduction_t_co2e, note, reduction_tier1_t_co2e,
        forgone_income_eur, caveat_label]
      annual.csv: [measure, owner, parish, year, activity, component, t_co2e]
      annual.nc: [t_co2e, measure, group, year, activity, component]
      assumptions.csv: [cause, file, column, value, stands, area_ha]
      growth_table_1.csv: [age, height_m, diameter_cm, basal_area_m2_ha, trees_ha, volume_m3_ha, increment_m3_ha_yr,
        cut_height_m, cut_diameter_cm, cut_basal_area_m2_ha, cut_trees_ha, cut_volume_m3_ha, dead_height_m,
        dead_diameter_cm, dead_basal_area_m2_ha_yr, dead_trees_ha_yr, dead_volume_m3_ha_yr, year]
      measures.csv: [measure, name, eligible_area_ha, treated_area_ha, reduction_t_co2e, reduction_with_substitution_t_co2e,
        reduction_gain_loss_t_co2e, reduction_stock_difference_t_co2e, cost_eur, income_eur, net_cost_eur,
        cost_eur_t_co2e, net_cost_eur_t_co2e, note, reduction_tier1_t_co2e, forgone_income_eur, caveat_label]
      portfolio.csv: [measure, owner, parish, eligible_area_ha, treated_area_ha, reduction_t_co2e,
        reduction_with_substitution_t_co2e, reduction_gain_loss_t_co2e, reduction_stock_difference_t_co2e,
        cost_eur, income_eur, net_cost_eur, cost_eur_t_co2e, net_cost_eur_t_co2e, note, reduction_tier1_t_co2e,
        forgone_income_eur, caveat_label]
      problems.csv: [severity, file, stand_id, row, column, value, cause, remedy, stands, area_ha]
      results.parquet: [measure, stand_id, eligible_area_ha, treated_area_ha, reduction_t_co2e, reduction_with_substitution_t_co2e,
        reduction_gain_loss_t_co2e, reduction_stock_difference_t_co2e, cost_eur, income_eur, net_cost_eur,
        cost_eur_t_co2e, net_cost_eur_t_co2e, reduction_t_co2e_ha, owner, parish, reduction_tier1_t_co2e,
        forgone_income_eur, geometry]
      run.json: [product, format_version, package_version, finished, job, parameters, inputs, crs,
        crs_operations, assumptions, resumed_tasks, files]
      sensitivity.csv: [scenario, quantity, factor, variance_share]
      summary.csv: [measure, owner, parish, eligible_area_ha, treated_area_ha, reduction_t_co2e, reduction_with_substitution_t_co2e,
        reduction_gain_loss_t_co2e, reduction_stock_difference_t_co2e, cost_eur, income_eur, net_cost_eur,
        cost_eur_t_co2e, net_cost_eur_t_co2e, name, note, skipped_stands, skipped_area_ha, reduction_tier1_t_co2e,
        forgone_income_eur, caveat_label]
      uncertainty.csv: [scenario, quantity, mean, p2_5, p50, p97_5, above_zero_share, below_zero_share,
        without_draws, compared]
    layers:
      measures: [measure, stand_id, eligible_area_ha, treated_area_ha, reduction_t_co2e, reduction_with_substitution_t_co2e,
        reduction_gain_loss_t_co2e, reduction_stock_difference_t_co2e, cost_eur, income_eur, net_cost_eur,
        cost_eur_t_co2e, net_cost_eur_t_co2e, reduction_t_co2e_ha, owner, parish, reduction_tier1_t_co2e,
        forgone_income_eur]
      portfolio: [measure, stand_id, eligible_area_ha, treated_area_ha, reduction_t_co2e, reduction_with_substitution_t_co2e,
        reduction_gain_loss_t_co2e, reduction_stock_difference_t_co2e, cost_eur, income_eur, net_cost_eur,
        cost_eur_t_co2e, net_cost_eur_t_co2e, reduction_t_co2e_ha, owner, parish, reduction_tier1_t_co2e,
        forgone_income_eur]
  crediting:
    files: [annual.csv, annual.nc, applicability.csv, assumptions.csv, boundaries.csv, parameters,
      periods.csv, problems.csv, results.gpkg, results.parquet, run.json, sampling.csv, stocks.csv,
      summary.csv, units.csv]
    columns:
      annual.csv: [stratum, year, activity, component, t_co2e]
      annual.nc: [t_co2e, stratum, year, activity, component]
      applicability.csv: [stratum, condition, status]
      assumptions.csv: [cause, file, column, value, stands, area_ha]
      boundaries.csv: [stratum, part, ring, vertex, latitude_deg, longitude_deg]
      periods.csv: [stratum, period, first_year, last_year, project_removal_t_co2e, baseline_removal_t_co2e,
        fire_t_co2e, fuel_t_co2e, leakage_t_co2e, discount_t_co2e, units_t_co2e, measured_units_t_co2e,
        forecast_units_t_co2e, planned_units_t_co2e]
      problems.csv: [severity, file, stand_id, row, column, value, cause, remedy, stands, area_ha]
      results.parquet: [stratum, area_ha, project_removal_t_co2e, baseline_removal_t_co2e, fire_t_co2e,
        fuel_t_co2e, leakage_t_co2e, discount_t_co2e, units_t_co2e, measured_units_t_co2e, forecast_units_t_co2e,
        planned_units_t_co2e, status, units_t_co2e_ha, geometry]
      run.json: [product, format_version, package_version, finished, job, parameters, inputs, crs,
        crs_operations, assumptions, resumed_tasks, files]
      sampling.csv: [stratum, year, site, plots, plots_required, trees_ha, tree_error_share, biomass_error_share,
        plots_for_limit, status]
      stocks.csv: [stratum, site, pool, year, stock_t_c_ha]
      summary.csv: [stratum, area_ha, project_removal_t_co2e, baseline_removal_t_co2e, fire_t_co2e,
        fuel_t_co2e, leakage_t_co2e, discount_t_co2e, units_t_co2e, measured_units_t_co2e, forecast_units_t_co2e,
        planned_units_t_co2e, status]
      units.csv: [stratum, year, period, basis, project_removal_t_co2e, baseline_removal_t_co2e, fire_t_co2e,
        fuel_t_co2e, leakage_t_co2e, discount_t_co2e, units_t_co2e, measured_units_t_co2e, forecast_units_t_co2e,
        planned_units_t_co2e]
    layers:
      strata: [stratum, area_ha, project_removal_t_co2e, baseline_removal_t_co2e, fire_t_co2e, fuel_t_co2e,
        leakage_t_co2e, discount_t_co2e, units_t_co2e, measured_units_t_co2e, forecast_units_t_co2e,
        planned_units_t_co2e, status, units_t_co2e_ha]
  gain_loss:
    files: [annual.csv, annual.nc, assumptions.csv, factors.csv, figures, logging.csv, parameters,
      problems.csv, report.docx, report.html, results.gpkg, results.parquet, results.xlsx, run.json,
      summary.csv]
    columns:
      annual.csv: [stratum, year, activity, component, t_co2e]
      annual.nc: [t_co2e, stratum, year, activity, component]
      assumptions.csv: [cause, file, column, value, stands, area_ha]
      factors.csv: [stratum, area_ha, bcef_increment, growth_t_ha_yr, root_shoot, carbon_fraction,
        removals_m3, fuelwood_m3, disturbed_ha, fuelwood_parts_m3, bcef_removals, bark_fraction, wood_density_t_m3,
        disturbed_biomass_t_ha, disturbed_fraction]
      logging.csv: [component, impact_t_c, ci95_t_c, impact_t_c_ha, ci95_t_c_ha]
      problems.csv: [severity, file, stand_id, row, column, value, cause, remedy, stands, area_ha]
      results.parquet: [stratum, area_ha, gain_t_c, loss_t_c, net_t_c, removals_t_c, fuelwood_t_c,
        disturbance_t_c, net_t_co2e_yr, net_t_c_ha]
      results.xlsx: [overview, summary, factors, logging, annual, problems, assumptions, columns]
      run.json: [product, format_version, package_version, finished, job, parameters, inputs, crs,
        crs_operations, assumptions, resumed_tasks, files]
      summary.csv: [stratum, area_ha, gain_t_c, loss_t_c, net_t_c, removals_t_c, fuelwood_t_c, disturbance_t_c,
        net_t_co2e_yr]
    layers:
      strata: [stratum, area_ha, gain_t_c, loss_t_c, net_t_c, removals_t_c, fuelwood_t_c, disturbance_t_c,
        net_t_co2e_yr, net_t_c_ha]
