"""From a job file or a dict to a checked job."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from orgbalt_geo.common import limits, text
from orgbalt_geo.common.errors import InputError, choices, clip
from orgbalt_geo.common.i18n import LANGUAGES, current_language, tr, use_language
from orgbalt_geo.inputs.formats.text_files import read_text
from orgbalt_geo.inputs.formats.yaml_files import read_yaml
from orgbalt_geo.jobs import KINDS
from orgbalt_geo.keys.checking import Place, checked
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.keys.values import Section

LANGUAGE_LINE = re.compile(r"""^\s*language\s*:\s*["']?(?P<language>\w+)""", re.I | re.M)


def load_job(job: str | Path | Mapping[str, Any]) -> Job:
    """Read a job file, or check a dict with the same keys.

    Paths are relative to the job file, or for a dict to the current folder.
    """
    lines: dict[Place, int] = {}
    if isinstance(job, Mapping):
        name, folder, content = "job", Path.cwd(), dict(job)
    else:
        path = Path(job)
        with use_language(language_of(path)):
            content, lines = read_yaml(path)
        name, folder = path.name, path.resolve().parent
    with use_language(_known_language(_given(content, "language"))):
        return checked(_keys_of_kind(_given(content, "job"), name), content, name, folder, lines)


def as_job(job: str | Path | Mapping[str, Any] | Job) -> Job:
    """The checked job. A loaded one may have been changed since, so it is checked again."""
    if not isinstance(job, Job):
        return load_job(job)
    with use_language(job.language):
        checked(type(job), dict(job), "job", Path.cwd(), {})
    return job


def language_of(job_file: Path) -> str:
    """The job's language, found in the plain text, as the file may not be valid YAML."""
    try:
        content, _ = read_text(job_file, limits.JOB_FILE_BYTES)
    except InputError:
        return current_language()
    line = LANGUAGE_LINE.search(content)
    return _known_language(line["language"] if line else None)


def _known_language(typed: object) -> str:
    return text.key(typed) if text.key(typed) in LANGUAGES else current_language()


def _given(content: Mapping[str, object], name: str) -> object:
    return next((value for key, value in content.items() if text.key(key) == name), None)


def _keys_of_kind(kind: object, file: str) -> type[Job]:
    if text.key(kind) in KINDS:
        return KINDS[text.key(kind)].keys
    cause = tr('the key "job" is missing')
    if kind is not None:
        cause = tr('unknown job "{kind}"', kind=clip(kind))
    raise InputError(f"{file}: {cause}. {choices(text.key(kind), KINDS)}")


def input_paths(section: object) -> Iterator[Path]:
    """Every file, folder or pattern that a job names."""
    if isinstance(section, Path):
        yield section
    elif isinstance(section, Section):
        for name, value in section:
            is_folder = name == "parameters" and Path(value).is_absolute()
            yield from input_paths(Path(value) if is_folder else value)
    elif isinstance(section, list | dict):
        for item in section.values() if isinstance(section, dict) else section:
            yield from input_paths(item)
