"""Result files: tables, GIS layers, the workbook and the report."""
