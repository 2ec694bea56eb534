"""Lists of points in CSV files, text files and workbooks.

`lists.read_list` finds a list's columns from the file alone. `placing.open_points` then decides
the order of the axes and the CRS by where the stands lie, and gives a source with geometry.
"""
