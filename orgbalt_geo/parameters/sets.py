"""The built-in parameter sets, and their export."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from orgbalt_geo.common import text
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.parameters.schema import PERMIT_SCHEMAS, SCHEMAS, Schema

SETS = Path(__file__).parent / "sets"
BUILT_IN = ("orgbalt-2022", "orgbalt-2024", "valmiera-valka-2024", "ipcc-2013")
FORMAT = 1
REMARKS = ("unit", "source")


@dataclass(frozen=True)
class ParameterSet:
    name: str
    base: str  # the built-in set that it rests on
    tables: dict[str, pd.DataFrame]  # each indexed by its keys, as text
    read_as: dict[str, str] = field(default_factory=dict)  # for each of the user's files
    unread_files: list[str] = field(default_factory=list)  # though named like tables
    findings: Findings = Findings()  # found in reading the files

    def is_built_in(self, table: str) -> bool:
        """Whether nobody has edited the table. An edit makes a new frame."""
        return self.tables[table] is built_in(self.base).tables[table]

    def is_unedited(self) -> bool:
        return all(map(self.is_built_in, self.tables))

    def as_csv(self, table: str, exported: bool = False) -> str:
        if self.is_built_in(table):
            return _built_in_csv(self.base, table, exported)
        return _csv(self.tables[table], exported)

    def exported(self, table: str) -> bytes:
        """The table as a CSV file, with the byte-order mark that makes Excel read it as UTF-8."""
        return self.as_csv(table, exported=True).encode("utf-8-sig")

    def sha256(self) -> str:
        """The permit's tables count only if edited, as stored results may have none of them."""
        base = built_in(self.base)
        unedited = [name for name in PERMIT_SCHEMAS if self.as_csv(name) == base.as_csv(name)]
        content = "".join(self.as_csv(name) for name in self.tables if name not in unedited)
        return hashlib.sha256(content.encode()).hexdigest()


def _csv(table: pd.DataFrame, exported: bool) -> str:
    """The checksum's text is the same on every system; an export has the system's line ends."""
    return str(table.to_csv(float_format=_exact) if exported else table.to_csv(lineterminator="\n"))


@cache
def _built_in_csv(name: str, table: str, exported: bool) -> str:
    return _csv(built_in(name).tables[table], exported)


def _about(name: str) -> dict[str, str]:
    return dict(yaml.safe_load((SETS / name / "set.yaml").read_text(encoding="utf-8")))


def description(name: str) -> str:
    return _about(name)["description"]


def built_in_name(name: str | Path) -> str | None:
    """The built-in set that a name means, however it is spelled; or None."""
    return next((known for known in BUILT_IN if text.key(known) == text.key(name)), None)


@cache
def built_in(name: str) -> ParameterSet:
    """A built-in set, laid over the one that it extends."""
    extends = _about(name).get("extends")
    tables = dict(built_in(extends).tables) if extends else {}
    for table, schema in SCHEMAS.items():
        if (path := SETS / name / f"{table}.csv").exists():
            rows = _read_built_in(path, schema)
            tables[table] = merge(tables[table], rows, schema) if extends else rows
    return ParameterSet(name, name, tables)


def _read_built_in(path: Path, schema: Schema) -> pd.DataFrame:
    texts: dict[str, type] = dict.fromkeys([*schema.keys, *schema.texts, *REMARKS], str)
    rows = pd.read_csv(path, dtype=defaultdict(lambda: float, texts))
    for column in rows.columns.intersection([*schema.texts, *REMARKS]):
        rows[column] = rows[column].fillna("")
    return rows.set_index(list(schema.keys))


def merge(base: pd.DataFrame, rows: pd.DataFrame, schema: Schema) -> pd.DataFrame:
    """The rows of `base`, with `rows` in place of those that have the same keys, or added."""
    both = pd.concat([base, rows])
    if schema.whole_by:
        groups = both.index.to_frame()[list(schema.whole_by)].agg(tuple, axis=1).to_numpy()
        replaced = pd.Series(groups[: len(base)]).isin(set(groups[len(base) :])).to_numpy()
        return pd.concat([base[~replaced], rows])
    return both[~both.index.duplicated(keep="last")].loc[both.index.unique()]


def export(parameters: ParameterSet, folder: Path) -> None:
    """Write every table in full."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in parameters.tables:
        (folder / f"{name}.csv").write_bytes(parameters.exported(name))
    (folder / "set.yaml").write_text(
        "# Tables, rows and columns that this folder lacks come from the set that it extends.\n"
        f"format: {FORMAT}\nextends: {parameters.base}\n",
        encoding="utf-8",
    )


def _exact(value: float) -> str:
    return np.format_float_positional(value, trim="-")
