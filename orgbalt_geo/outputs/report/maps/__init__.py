"""Maps: `sheet` is the frame and legend, `layers` what is drawn, and `labels` the names.

All of them write their words with `lettering`.
"""
