"""A table of stand values that is joined to polygons by id."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Ints
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.inputs.formats import features, tables
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands import column_maps
from orgbalt_geo.inputs.stands.column_maps import ColumnMap, JoinedPlaces, JoinedRows, spread
from orgbalt_geo.keys.layers import Join

AMOUNTS = ("trees_ha", "volume_m3_ha", "basal_area_m2_ha")  # that a stand's elements add up in

UNMATCHED = Kind(
    WARNING, "Rows of the joined table match no stand and are left out", "Check their ids."
)
ALIKE_IDS = Kind(
    WARNING,
    "Stands whose ids differ only in spelling get the same row of the joined table",
    "If they are different stands, give each its own id and row.",
)
IN_BOTH = Kind(
    WARNING,
    "The joined table has these columns too, and only its cells are read, even if they are empty",
    "If the layer's should be read, remove the columns from the table.",
)


class TableToJoin(NamedTuple):
    """The job's table as it was read, which may have several rows for a stand."""

    source: Source
    on: str  # the layer's column of ids
    rows: pd.DataFrame  # without the ids
    ids: pd.Series

    def with_layer(self, layer: Source) -> Source:
        """The layer as if it had the table's columns too, in place of any of the same name."""
        in_table = set(map(text.key, self.rows.columns))
        kept = [column for column in layer.columns if text.key(column) not in in_table]
        return replace(layer, columns=[*kept, *self.rows.columns])


def read(layer: Source, spec: Join, table: Source) -> TableToJoin:
    """The table's rows, with the ids by which they join the layer."""
    on = layer.required(spec.on)
    table_on = table.required(spec.table_on or spec.on)
    rows = features.read(table, table.columns).cells
    tables.refuse_error_cells(table.name, rows[table_on])
    id_names = {text.key(name) for name in (on, table_on, table.id_column)}
    added = [column for column in table.columns if text.key(column) not in id_names]
    return TableToJoin(source=table, on=on, rows=rows[added], ids=rows[table_on])


def with_table(column_map: ColumnMap, table: TableToJoin) -> ColumnMap:
    """The column map with the table joined to it.

    Several rows for one stand are its tree elements, and the largest is the dominant one.
    """
    if column_map.join is not None:
        raise InputError(
            tr(
                "{file}: can't be joined to this register. Join them in a GIS.",
                file=table.source.name,
            )
        )
    keys = table.ids.map(text.key)
    blank_rows = keys.index[keys == ""]
    if len(blank_rows):
        raise InputError(
            tr("{file}, row {row}: no id. Fill it in.", file=table.source.name, row=blank_rows[0])
        )
    # If the table has both 01 and 1, they are two stands, not one written in two ways.
    spellings = text.labels(table.ids).groupby(keys.to_numpy()).nunique()
    exact = bool((spellings > 1).any())
    if exact:
        keys = text.labels(table.ids)

    rows = table.rows
    mapped = column_map.columns | column_map.corrections
    in_table = {ours: theirs for ours, theirs in mapped.items() if theirs in rows}
    per_element = {
        ours: theirs for ours, theirs in in_table.items() if ours in column_maps.ELEMENT_COLUMNS
    }
    _check_repeats(table, keys, in_table)
    _check_amounts_not_merged(table, keys, per_element)
    _check_stand_values_agree(table, keys, set(in_table.values()) - set(per_element.values()))

    marks = column_map.decimal_marks(rows) or table.source.marks
    columns = column_map.columns
    is_blank = rows.map(text.key) == ""
    by_stand = rows.mask(is_blank).groupby(keys).first()
    numbers = pd.DataFrame(dict.fromkeys(rows.columns, rows.index), rows.index)
    # A value that is missing is missing from the stand's first row.
    places = numbers.mask(is_blank).groupby(keys).first().fillna(numbers.groupby(keys).first())
    headings = {}
    if keys.duplicated().any():
        order = _largest_first(rows, per_element, marks or set())
        elements = spread(rows.take(order), keys.to_numpy()[order], per_element)
        by_stand = by_stand.join(elements)
        places = places.join(spread(numbers.take(order), keys.to_numpy()[order], per_element))
        columns = columns | column_maps.spread_columns(elements, per_element)
        headings = {name: name.rpartition(" [")[0] for name in elements.columns}
    join = JoinedRows(
        on=table.on,
        rows=by_stand,
        exact=exact,
        required=True,
        places=JoinedPlaces(table.source.name, places, headings),
    )
    return replace(column_map, columns=columns, marks=marks, join=join)


def _largest_first(rows: pd.DataFrame, columns: dict[str, str], marks: set[str]) -> Ints:
    """By basal area, then volume, then number of trees; else as listed."""
    sort_keys = [np.arange(len(rows), dtype=float)]  # the last key counts most
    for name in AMOUNTS:
        if name in columns:
            sizes, _ = text.numbers(rows[columns[name]], marks)
            sort_keys.append(-np.nan_to_num(sizes))
    return np.lexsort(sort_keys)


def _check_repeats(table: TableToJoin, keys: pd.Series, in_table: dict[str, str]) -> None:
    """A stand may have several rows only if each is another tree element."""
    name = table.source.name
    has_further_elements = any(ours not in column_maps.UNNUMBERED_COLUMNS for ours in in_table)
    rows_are_elements = "species" in in_table and not has_further_elements
    repeated = table.rows.map(text.key).assign(_id=keys).duplicated()
    if not repeated.any() and not rows_are_elements:
        repeated = keys.duplicated()
    if repeated.any():
        row = keys.index[repeated][0]
        raise InputError(
            tr(
                '{file}, row {row}: the stand "{stand}" is listed again. Remove one row.',
                file=name,
                row=row,
                stand=table.ids[row],
            )
        )
    rows_per_stand = keys.value_counts()
    if rows_per_stand.max() > column_maps.MAX_ELEMENTS:
        raise InputError(
            tr(
                '{file}: the stand "{stand}" has over {limit} rows. Give one row per tree '
                "element, not per tree.",
                file=name,
                stand=rows_per_stand.idxmax(),
                limit=column_maps.MAX_ELEMENTS,
            )
        )


def _check_amounts_not_merged(table: TableToJoin, keys: pd.Series, columns: dict[str, str]) -> None:
    """An amount that is merged over a stand's elements is their sum, and not that of each."""
    later_elements = keys.index[keys == keys.shift()]
    for column in (columns[ours] for ours in AMOUNTS if ours in columns):
        merged = later_elements.intersection(table.source.merged.get(column, []))
        tables.refuse_merged_amount(table.source.name, column, list(merged))


def _check_stand_values_agree(table: TableToJoin, keys: pd.Series, columns: set[str]) -> None:
    for column in sorted(columns):
        filled = table.rows[column].map(text.key).replace("", None)
        differing = filled.groupby(keys).nunique() > 1
        if differing.any():
            tables.refuse_error_cells(table.source.name, table.rows[column])
            rows = keys.index[keys == differing.idxmax()]
            raise InputError(
                tr(
                    '{file}, row {rows}: the rows of stand "{stand}" differ in "{column}", which '
                    "is one value per stand. Make them agree.",
                    file=table.source.name,
                    rows=listing(rows),
                    stand=differing.idxmax(),
                    column=column,
                )
            )


def replaced_columns(layer: Source, column_map: ColumnMap) -> Findings:
    """A warning if the job's table takes the place of columns that the layer has."""
    join = column_map.join
    if join is None or not join.required:
        return Findings()
    in_table = [name for name in join.rows.columns if name not in column_map.unread]
    replaced = dict.fromkeys(filter(None, map(layer.column, in_table)))
    return (
        problems.of_file(IN_BOTH, layer.name, value=listing(replaced)) if replaced else Findings()
    )


def unmatched(stands: list[tuple[Source, ColumnMap]], table: Source) -> Findings:
    """Warnings of rows that match no stand, or stands with different ids that match one row.

    A mistyped id would take one element from a stand, and nothing else would show it.
    """
    first_join = stands[0][1].join
    if first_join is None or not first_join.required:
        return Findings()
    parts = []
    for source, column_map in stands:
        if join := column_map.join:
            for part in features.slices(source):
                ids = features.read(source, [join.on], part).cells[join.on]
                parts.append(pd.Series(join.keys(ids), text.labels(ids)))
    keys = pd.concat(parts)  # indexed by the ids as they are written
    keys = keys[~keys.index.duplicated()]
    left_over = first_join.rows.index.difference(pd.Index(keys))
    alike = keys.index[keys.duplicated(keep=False) & keys.isin(first_join.rows.index)]
    return problems.combine(
        problems.of_file(kind, table.name, value=listing(names))
        for kind, names in ((UNMATCHED, left_over), (ALIKE_IDS, alike))
        if len(names)
    )
