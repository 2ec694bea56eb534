# Synthetic: 300 irregular stands from benchmarks/country.py, of which one in 50 overlaps its
# neighbours by 5 m and one in 50 by a millimetre. summary.csv is this job's result with plain
# GEOS in place of our own search for overlaps and common areas.
job: projection
start_year: 2026
years: 100
harvest: when_ripe
stands: stands.parquet
site_layers:
  - path: peat.parquet
    column: class
    classes:
      T: {soil: organic, water: drained, nutrients: rich}
      W: {soil: organic, water: wet, nutrients: rich}
group_by: [species]
partition_size: 70
report: false
