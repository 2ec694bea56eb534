"""Maps: a `sheet` has the legend and scales around one `panel` or several.

`layers` is what is drawn in a panel, and `labels` places the names.
"""
