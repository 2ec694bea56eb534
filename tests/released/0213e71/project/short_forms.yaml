# The short ways to write a job, with a list of layers. All the data is synthetic.
Job: Projection
Report: false
Years: 10
Parameters: my_parameters
Stands:
  - inputs\two_stands.geojson
  - {path: inputs\field.geojson, defaults: {soil: mineral}}
Harvest: {share_of_increment: 0.5}
