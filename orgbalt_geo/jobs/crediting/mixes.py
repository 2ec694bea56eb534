"""What is planted on each stratum, and what would come up by itself, such as "pine 60; oak 40"."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.errors import choices
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.jobs.crediting import yields
from orgbalt_geo.jobs.crediting.methodology import Methodology
from orgbalt_geo.jobs.crediting.strata import Strata
from orgbalt_geo.model.young_stands import Mix, Part, Yield

SEPARATOR = re.compile(r"[;,+\r\n]")
WITH_SHARE = re.compile(r"(?P<name>.*?)(?:[\s:]+(?P<percent>\d+(?:\.\d+)?)\s*%?)?")

BUILT_IN = Kind(
    NOTE, "Growth follows our table for drained ground, or the one named, with its fellings"
)
UNUSED_TABLE = Kind(
    WARNING, "No stratum follows this yield table", 'Name it under "planted" or "natural".'
)


class Mixes(NamedTuple):
    planted: list[Mix]  # for each stratum
    natural: list[Mix]
    notes: Findings


def read(
    strata: Strata, own_tables: dict[str, Yield], methodology: Methodology, needs_mortality: bool
) -> Mixes:
    tables = yields.built_in(methodology, oldest_age=len(strata.years)) | own_tables
    reader = _Reader(strata, tables, methodology.species_spellings, needs_mortality)
    planted = reader.mixes("planted")
    natural = reader.mixes("natural")
    used = {part.table.name for mix in planted + natural for part in mix}
    notes = [problems.of_file(BUILT_IN, "", value=name) for name in sorted(used - set(own_tables))]
    unused = [name for name in own_tables if name not in used]
    notes += [problems.of_file(UNUSED_TABLE, "yield_tables", value=name) for name in unused]
    return Mixes(planted, natural, problems.combine(notes))


@dataclass(frozen=True)
class _Reader:
    strata: Strata
    tables: dict[str, Yield]
    species_spellings: dict[str, str]
    needs_mortality: bool

    def mixes(self, column: str) -> list[Mix]:
        cells = self.strata.rows.labels(column, required=True)
        return [self._mix(cell, row, column) for row, cell in enumerate(cells)]

    def _mix(self, cell: str, row: int, column: str) -> Mix:
        if column == "natural" and text.key(cell) == "none":
            return []
        items = [item.strip() for item in SEPARATOR.split(cell) if item.strip()]
        matches = [match for item in items if (match := WITH_SHARE.fullmatch(item))]
        percents = [float(match["percent"] or 100 / len(matches)) for match in matches]
        if abs(sum(percents) - 100) > 0.5:
            remedy = tr('Write such as "pine 60; birch 40".')
            self.strata.rows.refuse_row(
                row, tr("has shares that don't add up to 100"), remedy, column
            )
        return [
            Part(self._table(match["name"], row, column), share=percent / sum(percents))
            for match, percent in zip(matches, percents, strict=True)
        ]

    def _table(self, typed: str, row: int, column: str) -> Yield:
        """The table that a cell names, by its own name or by its species, if it will serve."""
        rows = self.strata.rows
        key = text.key(typed)
        name = key if key in self.tables else self.species_spellings.get(key)
        if name is None:
            remedy = choices(key, [*self.species_spellings, *self.tables])
            rows.refuse_row(
                row, tr('names the unknown species "{species}"', species=typed), remedy, column
            )
        if name not in self.tables:
            cause = tr("names {species}, for which there is no yield table", species=name)
            rows.refuse_row(row, cause, tr('Give one under "yield_tables".'), column)
        table = self.tables[name]
        final_age = self.strata.years.stop - self.strata.planting_year[row]
        if len(table.above_t_ha) <= final_age:
            cause = tr(
                "needs the table {table} up to age {final_age}", table=name, final_age=final_age
            )
            rows.refuse_row(row, cause, tr("Extend the table."), column)
        if self.needs_mortality and table.dying_t_ha is None:
            cause = tr("names {species}, whose table lacks mortality_m3_ha_yr", species=name)
            rows.refuse_row(row, cause, tr("Add it, or leave dead wood out."), column)
        return table
