"""One task's share of a whole area, and the helpers with which a job writes its results."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import shapely
from numpy.typing import ArrayLike

from orgbalt_geo.common.arrays import Array, Flags, Ints
from orgbalt_geo.engine import stored
from orgbalt_geo.landscape import groups, scratch_files
from orgbalt_geo.model.felling_pace import Pace
from orgbalt_geo.model.sensitivity import Step
from orgbalt_geo.pieces import Pieces

GRID_COLUMNS = ("x", "y", "size_m", "stands", "area_ha", "t_co2e")


class Partition(NamedTuple):
    number: int
    stands: Pieces  # before they are cut; those of a table of areas have no shapes
    pieces: pd.DataFrame  # the valid ones, sorted by `parent`: their row in `stands`
    keys: pd.DataFrame  # the groups present
    group: Ints  # by piece: its row in `keys`
    in_band: list[Flags]  # by piece, for each band that the job asked for
    grid_cell_m: float
    scratch: Path
    pace: Pace  # of felling, in the whole job
    stepped_paces: dict[Step, Pace]  # of the intervals' reruns, where they need their own

    def wkb(self, stand_rows: Ints) -> pa.Array | None:
        """The shapes of these stands as WKB, or None for a table of areas."""
        table = self.stands.table
        return pa.array(table["wkb"]).take(stand_rows) if "wkb" in table else None

    def largest_pieces(self) -> Ints:
        """For each stand that has pieces, the position of its largest."""
        parent = self.pieces["parent"].to_numpy()
        order = np.lexsort((-self.pieces["area_ha"].to_numpy(), parent))
        return order[np.flatnonzero(np.diff(parent[order], prepend=-1))]

    def with_groups(self, columns: dict[str, ArrayLike], piece_rows: Ints) -> pd.DataFrame:
        """A layer's rows, each with the group of one of the pieces."""
        repeated = ["group", *(name for name in columns if name in groups.BUILT_IN_GROUPS)]
        keys = groups.without_name_clashes(
            self.keys.drop(columns=repeated, errors="ignore"), list(columns)
        )
        keys = keys.take(self.group[piece_rows]).reset_index(drop=True)
        return pd.concat([pd.DataFrame(columns), keys], axis=1)

    def on_grid(self, stand_rows: Ints, area_ha: Array, t_co2e: Array) -> pd.DataFrame:
        """Stands added up on a coarse grid, from which a map of any size is drawn."""
        if not len(self.stands.shapes):
            return pd.DataFrame(columns=GRID_COLUMNS, dtype=float)
        bounds, size_m = shapely.bounds(self.stands.shapes[stand_rows]), self.grid_cell_m
        centres = (bounds[:, :2] + bounds[:, 2:]) / 2
        x, y = (centres // size_m * size_m).T
        cells = pd.DataFrame(
            {"x": x, "y": y, "size_m": size_m, "area_ha": area_ha, "t_co2e": t_co2e, "stands": 1}
        )
        return cells.groupby(["x", "y", "size_m"], as_index=False).sum()

    def save(self, name: str, part: pa.Table) -> Path:
        """Put this partition's part of a result layer into a scratch file."""
        path = self.scratch / f"result-{name}-{self.number}.arrow"
        scratch_files.write_table(part, path)
        return path

    def save_value(self, name: str, value: object) -> Path:
        """The same for arrays and named types, which `stored.read` brings back."""
        path = self.scratch / f"result-{name}-{self.number}.data"
        stored.write(value, path, self.scratch)
        return path


def for_trace(pieces: pd.DataFrame) -> pd.DataFrame:
    """The pieces as the model got them, from which `explain` can repeat the calculation."""
    carried = [name for name in pieces if name.startswith("group:")]
    return pieces.drop(columns=["parent", *carried])
