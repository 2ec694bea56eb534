"""The science, as NumPy functions: no files, geometry or dask.

Bracketed numbers are the equations of LIFE OrgBalt report 2024_C2/2. "2022" is report C5/3, and
"the study" is Lazdiņš 2024 on the Valmiera-Valka wind farm. See docs/method.md.
"""
