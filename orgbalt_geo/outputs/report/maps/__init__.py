"""Maps. `canvas` has the panels, with the legend and scales around them.

`layers` is what is drawn in a panel, and `labels` places the names.
"""
