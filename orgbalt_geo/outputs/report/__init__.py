"""report.html and its figures. Each job has a module that lists what its report holds."""
