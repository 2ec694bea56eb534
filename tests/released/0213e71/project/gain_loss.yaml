# All the data is synthetic.
job: gain_loss
name: Two forests (synthetic)
language: en
report: true
shapefile: false
start_year: 2025
years: 2
parameters: orgbalt-2024
overrides: {ipcc_wood.pine.carbon_fraction: 0.51}
strata: {path: inputs/forests.csv, columns: {stratum: name}}
logging:
  area_ha: 150
  extracted: {t_c: 380, ci95: 25}
  gap_damage: {t_c: 570, ci95: 34}
  skid_trails: {amount: 4, amount_ci95: 0.4, t_c_per_unit: 9, ci95: 1.5}
  roads: {t_c: 120, ci95: 18}
document:
  author: The author
  client: The client
  location: The parish
  description: A made-up project.
  data: All the data is synthetic.
  template: inputs/template.docx
