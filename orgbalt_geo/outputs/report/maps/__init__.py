"""Maps: a `sheet` has the legend and scales around one `panel` or several.

`layers` is what is drawn in a panel, `labels` places the names, and `lettering` writes all words.
"""
