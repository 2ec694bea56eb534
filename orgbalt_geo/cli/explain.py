"""`explain`: one stand or stratum, from its inputs to its total."""

from pathlib import Path

from orgbalt_geo.common.i18n import set_language
from orgbalt_geo.jobs import KINDS
from orgbalt_geo.outputs.explanation.stored import open_run


def explain(results: Path, name: str, language: str | None) -> None:
    """`language` stands in for the job's."""
    stored = open_run(results)
    set_language(language or stored.description["job"]["language"])
    KINDS[stored.description["job"]["job"]].explain(stored, name)
