"""Write one workbook in any of the three formats. Text such as #REF! becomes an error cell."""

import zipfile
from xml.sax.saxutils import escape

import xlsxwriter
import xlwt

FORMATS = ["xlsx", "xls", "ods"]


def save_book(path, rows, merges=(), others=None, hidden_rows=(), hidden_columns=(), hide=False):
    """`merges` are (top, left, bottom, right). `others` are sheets as {(row, column): x}.

    `rows` go into the sheet Dati, which `hide` hides.
    """
    cells = {
        (r, c): value
        for r, row in enumerate(rows)
        for c, value in enumerate(row)
        if value is not None
    }
    sheets = {name: (other, (), (), (), False) for name, other in (others or {}).items()}
    if cells:
        sheets["Dati"] = (cells, merges, hidden_rows, hidden_columns, hide)
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets)
    return path


def _is_error(value):
    return str(value).startswith("#")


def _xlsx(path, sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, (cells, merges, hidden_rows, hidden_columns, hide) in sheets.items():
            sheet = book.add_worksheet(name)
            for row in hidden_rows:
                sheet.set_row(row, options={"hidden": True})
            for column in hidden_columns:
                sheet.set_column(column, column, options={"hidden": True})
            if hide:
                sheet.hide()
            for merge in merges:
                sheet.merge_range(*merge, "")
            for at, value in cells.items():
                if _is_error(value):
                    sheet.write_formula(*at, "=NA()", None, value)
                else:
                    sheet.write(*at, value)


def _xls(path, sheets):
    book = xlwt.Workbook(encoding="utf-8")
    for name, (cells, merges, hidden_rows, hidden_columns, hide) in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(hide)
        for line in [*map(sheet.row, hidden_rows), *map(sheet.col, hidden_columns)]:
            line.hidden = True
        for top, left, bottom, right in merges:
            sheet.merge(top, bottom, left, right)
        for (row, column), value in cells.items():
            if _is_error(value):
                sheet.row(row).set_cell_error(column, {"#N/A": 0x2A, "#REF!": 0x17}[value])
            else:
                sheet.write(row, column, value)
    book.save(str(path))


def _ods(path, sheets):
    tables = "".join(_ods_table(name, *sheet) for name, sheet in sheets.items())
    styles = (
        '<office:automatic-styles><style:style style:name="hidden" style:family="table">'
        '<style:table-properties table:display="false"/></style:style></office:automatic-styles>'
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}>{styles}<office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )


def _ods_table(name, cells, merges, hidden_rows, hidden_columns, hide):
    states = ["collapse" if n in hidden_columns else "visible" for n in range(20)]
    columns = "".join(f'<table:table-column table:visibility="{state}"/>' for state in states)
    style = 'table:style-name="hidden"' if hide else ""
    rows = _ods_rows(cells, merges, hidden_rows)
    return f'<table:table table:name="{name}" {style}>{columns}{rows}</table:table>'


def _ods_rows(cells, merges, hidden_rows):
    spans = {(t, left): (b - t + 1, right - left + 1) for t, left, b, right in merges}
    xml, next_row = "", 0
    for row in sorted({row for row, _ in cells}):
        if row > next_row:
            xml += f'<table:table-row table:number-rows-repeated="{row - next_row}"/>'
        state = "filter" if row in hidden_rows else "visible"
        xml += f'<table:table-row table:visibility="{state}">'
        next_row, next_column = row + 1, 0
        for column in sorted(c for r, c in cells if r == row):
            if column > next_column:
                xml += f'<table:table-cell table:number-columns-repeated="{column - next_column}"/>'
            next_column = column + 1
            xml += _ods_cell(cells[row, column], *spans.get((row, column), (1, 1)))
        xml += '<table:table-cell table:number-columns-repeated="1000"/></table:table-row>'
    return xml


def _ods_cell(value, height, width):
    kind = 'office:value-type="string"'
    if _is_error(value):
        kind += ' office:string-value="" table:formula="of:=NA()"'
    elif not isinstance(value, str):
        kind = f'office:value-type="float" office:value="{value}"'
    span = f'table:number-rows-spanned="{height}" table:number-columns-spanned="{width}"'
    return (
        f"<table:table-cell {kind} {span}><text:p>{escape(str(value))}</text:p></table:table-cell>"
    )
