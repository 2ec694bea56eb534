"""The groups by which a job totals its pieces: columns of the stands, and layers of regions."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common import limits, problems, text
from orgbalt_geo.common.arrays import Ints
from orgbalt_geo.common.classes import NAMES
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.inputs import overlay_layers
from orgbalt_geo.inputs.overlay_layers import OverlayLayer
from orgbalt_geo.keys.jobs import Grouping
from orgbalt_geo.landscape.opening import AreaTables, StandMap, require_map

BUILT_IN_GROUPS = (*NAMES, "site_index", "site_type", "land_category", "stand_id")
RESERVED = (
    *("year", "activity", "component", "measure", "name", "note"),
    *("t_co2e", "geometry", "geom", "fid", "stand_file"),
)
OUTSIDE, BLANK, ALL = "(outside)", "(blank)", "all"
NO_REGION = Kind(WARNING, 'Stands lie outside every region, and are grouped as "(outside)"')


class GroupBy(NamedTuple):
    columns: list[str]
    regions: list[OverlayLayer]

    @property
    def carried(self) -> list[str]:
        """The user's own columns, which have to be read for this alone."""
        return [name for name in self.columns if name not in BUILT_IN_GROUPS]


class Groups(NamedTuple):
    keys: pd.DataFrame  # a row for each group that occurs
    of_piece: Ints  # each piece's row in `keys`


def open_groups(spec: Grouping, stands: AreaTables | StandMap, scratch: Path) -> GroupBy:
    """The columns and layers that a job groups by, checked against its stands."""
    columns = [_column(name, stands) for name in spec.columns]
    if spec.layers:
        require_map(stands, tr("regions"))
    regions = [overlay_layers.open_regions(layer, scratch) for layer in spec.layers]
    names = [text.key(name) for name in (*columns, *(layer.columns[0] for layer in regions))]
    if len(set(names)) < len(names):
        raise InputError(
            tr("group_by: a name appears twice in {names}. Remove one.", names=listing(names))
        )
    return GroupBy(columns, regions)


def _column(name: str, stands: AreaTables | StandMap) -> str:
    """One of our classes, or else a column that at least one file of stands has."""
    if text.key(name) in BUILT_IN_GROUPS:
        return text.key(name)
    for file in stands.files:
        if column := file.column(name):
            return column
    known = dict.fromkeys(column for file in stands.files for column in file.source.columns)
    names = dict.fromkeys(file.source.name for file in stands.files)
    raise InputError(
        tr(
            '{file}: no column "{column}". It has: {columns}. Correct the name in the job file.',
            file=listing(names, 3),
            column=name,
            columns=listing(known, 40) or tr("none"),
        )
    )


def of_pieces(group_by: GroupBy, table: pd.DataFrame, regions: list[pd.Series]) -> Groups:
    """The groups that occur, and each piece's. `regions` holds its label in each layer."""
    labels = {}
    for name in group_by.columns:
        if name in NAMES or name == "site_index":
            labels[name] = pieces.named(table, name)
        else:
            labels[name] = table[name if name in BUILT_IN_GROUPS else f"group:{name}"]
    for layer, region in zip(group_by.regions, regions, strict=True):
        labels[layer.columns[0]] = region.fillna(OUTSIDE)
    if not labels:
        return Groups(pd.DataFrame({"group": [ALL]}), np.zeros(len(table), np.intp))
    by_piece = pd.DataFrame(labels).fillna("").replace("", BLANK)
    keys = by_piece.drop_duplicates().reset_index(drop=True)
    check_count(keys)
    return Groups(keys, by_piece.groupby(list(by_piece), sort=False).ngroup().to_numpy())


def outside_regions(group_by: GroupBy, table: pd.DataFrame, regions: list[pd.Series]) -> Findings:
    """A warning for each layer of regions that leaves pieces out, with their area."""
    findings = []
    for layer, region in zip(group_by.regions, regions, strict=True):
        outside_ha = table["area_ha"].to_numpy()[region.isna()].sum()
        if outside_ha > 0:
            findings.append(problems.of_file(NO_REGION, layer.name, area_ha=outside_ha))
    return problems.combine(findings)


def check_count(keys: pd.DataFrame) -> None:
    """Raise InputError if there are more groups than the limit."""
    if len(keys) > limits.GROUPS:
        raise InputError(
            tr(
                "group_by: {columns} gives over {limit:,} groups, which is the limit. Group by "
                "something coarser; results for each stand are in results.gpkg.",
                columns=listing(keys.columns),
                limit=limits.GROUPS,
            )
        )


def without_name_clashes(keys: pd.DataFrame, taken: Sequence[str]) -> pd.DataFrame:
    """The keys, with the prefix group_ on a user's column that is named like one of ours."""
    ours = {*taken, *RESERVED}
    return keys.rename(columns={name: f"group_{name}" for name in keys if name.lower() in ours})


def labels(keys: pd.DataFrame) -> list[str]:
    """Each group's name: its keys, joined."""
    return list(keys.agg(" | ".join, axis=1))
