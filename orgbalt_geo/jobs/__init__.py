"""One module for each kind of job: partition, map, combine."""
