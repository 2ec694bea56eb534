# Synthetic: 300 irregular stands from benchmarks/country.py, of which one in 50 overlaps its
# neighbours by 5 m and one in 50 by a millimetre. summary.csv is this job's result at commit
# f9b854c, before the search for overlaps and the overlay were tuned for such stands.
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
