"""The result folder. Results are made beside it and then swapped in: whole, or not at all."""

import json
import os
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Self

import locket
import pandas as pd

from orgbalt_geo import problems
from orgbalt_geo.errors import InputError
from orgbalt_geo.outputs.tables import write_csv

PRODUCT = "orgbalt-geo"
MARKER = "made-by-orgbalt-geo.txt"
OPENED_FILE_SUFFIXES = ("-wal", "-shm", ".aux.xml")  # left by QGIS, and void once the file changes


def read_run(folder: Path) -> dict[str, Any] | None:
    """The folder's run.json, if it is one of ours."""
    try:
        run = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return None
    return run if isinstance(run, dict) and run.get("product") == PRODUCT else None


def _is_problem_list(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return b",".join(name.encode() for name in problems.COLUMNS[:3]) in file.read(100)
    except OSError:
        return False


def _own_files(folder: Path) -> set[str] | None:
    """What a run may replace there; None if the folder is someone else's."""
    if run := read_run(folder):
        return {"run.json", *map(str, run.get("files", []))}
    names = {path.name for path in folder.iterdir()} if folder.exists() else set()
    if not names or (names == {"problems.csv"} and _is_problem_list(folder / "problems.csv")):
        return names
    return None


def _beside(out: Path) -> Path:
    return out.with_name(f"{out.name}-problems.csv")


def leave_problems(out: Path, table: pd.DataFrame) -> Path | None:
    """Write the problems of a run that stopped, without touching earlier results."""
    out = out.resolve()
    is_free = not out.is_file() and not read_run(out) and _own_files(out) is not None
    path = out / "problems.csv" if is_free else _beside(out)
    if path.exists() and not _is_problem_list(path):
        return None
    path.parent.mkdir(parents=True, exist_ok=True)
    write_csv(table, path)
    return path


class ResultFolder:
    """`scratch` outlives an interrupted run, and is reused if `fingerprint` is the same."""

    def __init__(self, out: Path, inputs: Iterable[Path], fingerprint: str | None) -> None:
        self.out, self.fingerprint = out.resolve(), fingerprint
        self._check_apart(inputs)
        self.work = self.out.with_name(f"{self.out.name}.partial")
        self.scratch, self.new, self.old = (self.work / n for n in ("scratch", "new", "previous"))

    def _check_apart(self, inputs: Iterable[Path]) -> None:
        remedy = "Choose another result folder with --out."
        if Path.cwd().is_relative_to(self.out):
            raise InputError(
                f"{self.out}: results need a folder of their own, and this is, or holds, "
                f"the current one. {remedy}"
            )
        for path in (path.resolve() for path in inputs):
            if path.is_relative_to(self.out) or (path.is_dir() and self.out.is_relative_to(path)):
                raise InputError(
                    f"{self.out}: results must be kept apart from the input {path}. {remedy}"
                )

    def __enter__(self) -> Self:
        foreign_work = self.work.exists() and not (self.work / MARKER).exists()
        if self.work.is_file() or (foreign_work and any(self.work.iterdir())):
            raise InputError(f"{self.work}: is in the way of this run's scratch folder. Move it.")
        self._check_own()
        try:
            self.work.mkdir(parents=True, exist_ok=True)
            self.lock = locket.lock_file(str(self.work / MARKER), timeout=0)
            self.lock.acquire()
        except locket.LockError:
            raise InputError(
                f"{self.out}: another run is writing there. Wait for it, or choose another --out."
            ) from None
        except (PermissionError, NotADirectoryError, FileExistsError) as error:
            raise InputError(
                f"{self.out}: can't be written to ({error.strerror}). Choose another --out."
            ) from None
        if self.old.exists() and not self.out.exists():  # killed in the middle of the swap
            self.old.rename(self.out)
        key = self.scratch / "fingerprint"
        same = self.fingerprint and key.exists() and key.read_text() == self.fingerprint
        for folder in (self.new, self.old) if same else (self.new, self.old, self.scratch):
            if folder.exists():
                shutil.rmtree(folder)
        self.new.mkdir()
        self.scratch.mkdir(exist_ok=True)
        key.write_text(self.fingerprint or "")
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self.lock.release()
        resumable = self.fingerprint and kind is not None and kind is not InputError
        if self.out.exists() or not self.old.exists():
            shutil.rmtree(self.new if resumable else self.work, ignore_errors=True)

    def _check_own(self) -> set[str]:
        own = None if self.out.is_file() else _own_files(self.out)
        if own is None:
            raise InputError(
                f"{self.out}: exists and holds no results of {PRODUCT}, so it is left alone. "
                "Choose a new or empty folder with --out."
            )
        return own

    def publish(self) -> None:
        """Swap the new results in. Files that the user added to the old ones are kept."""
        own = self._check_own()
        own |= {name + suffix for name in own for suffix in OPENED_FILE_SUFFIXES}
        for path in sorted(self.out.rglob("*")):
            name = path.relative_to(self.out)
            if (path.is_file() or path.is_symlink()) and name.as_posix() not in own:
                if (self.new / name).exists():
                    raise InputError(
                        f"{path}: is your own file, and a result has its name. Move it."
                    )
                (self.new / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(path, self.new / name, follow_symlinks=False)
        try:
            if self.out.exists():
                os.rename(self.out, self.old)
        except PermissionError:
            raise InputError(
                f"{self.out}: the earlier results can't be replaced, probably because Excel or "
                "QGIS has one of them open. Close it and run again."
            ) from None
        try:
            os.rename(self.new, self.out)
        finally:
            if self.old.exists() and not self.out.exists():
                os.rename(self.old, self.out)
        if _is_problem_list(_beside(self.out)):
            _beside(self.out).unlink()
