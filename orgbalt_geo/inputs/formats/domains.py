"""Coded-value domains: columns of a GeoPackage or geodatabase that describe their integer codes.

Cells are read as codes, unless the column has been passed to one of the functions `as_...`.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import pyarrow as pa

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.errors import listing
from orgbalt_geo.common.problems import NOTE, Kind
from orgbalt_geo.inputs.formats.sources import Source

DESCRIBED = Kind(NOTE, "These coded values are read by their descriptions in the file")


def as_classes(source: Source, columns: Mapping[str, Collection[str]]) -> Source:
    """The source, with these columns read by their descriptions, and a note of that.

    Each column comes with the classes that the job names for it. A code among those stays a code.
    """
    for column in filter(columns.__contains__, source.domains):
        domain = source.domains[column]
        named = set(map(text.key, columns[column]))
        if not named.isdisjoint(map(str, domain)):
            domain = {
                code: words
                for code, words in domain.items()
                if str(code) not in named and not text.key(words).isdecimal()
            }
        if domain:
            note = problems.of_file(DESCRIBED, source.name, column, meanings(domain))
            source = _described(source, {column: domain}).noting(note)
    return source


def as_names(source: Source, columns: Collection[str]) -> Source:
    """The source, with these columns read by their descriptions if no two codes share one."""
    domains = {column: domain for column, domain in source.domains.items() if column in columns}
    return _described(source, {c: d for c, d in domains.items() if len(set(d.values())) == len(d)})


def as_numbers(source: Source, columns: Collection[str]) -> Source:
    """The source, in which a code of these columns is a number only if it is described as that.

    So 50 = "50 cm" is read as 50. But 2 = "30-50 cm" is read as that text, which is then refused.
    """
    descriptions = {
        column: {c: words for c, words in domain.items() if not re.fullmatch(rf"{c}\D*", words)}
        for column, domain in source.domains.items()
        if column in columns
    }
    return _described(source, descriptions)


def _described(source: Source, descriptions: dict[str, dict[int, str]]) -> Source:
    return replace(source, descriptions=descriptions | source.descriptions)


def meanings(domain: Mapping[int, str]) -> str:
    """The codes with their descriptions, such as "1 = peat, 2 = sand"."""
    return listing(f"{code} = {words}" for code, words in domain.items())


def plain_cells(column: pa.ChunkedArray, descriptions: Mapping[int, str] | None) -> pa.ChunkedArray:
    """A column from GDAL as codes, or as descriptions. A code that has none stands for itself."""
    if pa.types.is_dictionary(column.type):  # as GDAL gives some domains, with codes as indices
        indices = [chunk.indices for chunk in column.chunks]
        column = pa.chunked_array(indices, column.type.index_type)
    if not descriptions:
        return column
    cells = [None if c is None else descriptions.get(c, str(c)) for c in column.to_pylist()]
    return pa.chunked_array([cells], pa.string())
