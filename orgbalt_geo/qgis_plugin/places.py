"""Where a run's files go, and the text of its job file."""

from __future__ import annotations

import json
import re
from itertools import count
from pathlib import Path
from typing import Any, Dict, NamedTuple

Keys = Dict[str, Any]  # of a job file, or of a section in it
SUBFOLDER = "orgbalt_results"
RUN_FILE = "run.json"  # every result folder has one


class Places(NamedTuple):
    results: Path
    job: Path
    inputs: Path  # for copies of layers
    spared: Path | None  # the folder that was asked for, if it holds the previous version


def choose(wanted: Path, previous: Path | None) -> Places:
    """The places for a run. The job file is a new one, as the user may have edited the last."""
    results = wanted / SUBFOLDER if _has_other_files(wanted) else wanted
    spared = None
    if previous and results.resolve() in (previous.resolve(), *previous.resolve().parents):
        spared, results = results, _next_version(results)
    for number in count(1):
        name = results.name if number == 1 else f"{results.name}_{number}"
        job, inputs = results.with_name(f"{name}.yaml"), results.with_name(f"{name}_inputs")
        if not job.exists() and not inputs.exists():
            break
    return Places(results, job, inputs, spared)


def _next_version(folder: Path) -> Path:
    """A free folder beside it: farm_v2 after farm, and farm_v3 after farm_v2."""
    numbered = re.fullmatch(r"(.+)_v(\d+)", folder.name)
    stem, last = (numbered[1], int(numbered[2])) if numbered else (folder.name, 1)
    later = (folder.with_name(f"{stem}_v{number}") for number in count(last + 1))
    return next(path for path in later if not path.exists())


def _has_other_files(folder: Path) -> bool:
    if not folder.is_dir() or (folder / RUN_FILE).exists():
        return False
    return any(path.name != "problems.csv" for path in folder.iterdir())


def as_yaml(keys: Keys) -> str:
    """The keys as YAML, without None and empty sections. QGIS may lack PyYAML."""
    return "".join(f"{line}\n" for line in _lines(keys))


def _lines(keys: Keys) -> list[str]:
    lines = []
    for key, value in keys.items():
        name = key if key.isidentifier() else _plain(key)
        if isinstance(value, dict) and _lines(value):
            lines += [f"{name}:", *(f"  {line}" for line in _lines(value))]
        elif isinstance(value, list) and value:
            lines.append(f"{name}:")
            for item in value:
                first, *others = _lines(item) if isinstance(item, dict) else [_plain(item)]
                lines += [f"  - {first}", *(f"    {line}" for line in others)]
        elif value is not None and not isinstance(value, dict):
            lines.append(f"{name}: {_plain(value)}")
    return lines


def _plain(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
