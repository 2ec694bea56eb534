"""The account of a drawing: what became of its entities, counted by layer and type."""

from collections import Counter
from typing import NamedTuple

import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.problems import Kind
from orgbalt_geo.inputs.formats.drawings import rules
from orgbalt_geo.inputs.formats.drawings.entities import Drawing, Entity


class Tally(NamedTuple):
    """One line of the account."""

    layer: str
    type: str
    entities: int
    used: bool
    rule: Kind


def tallies(drawing: Drawing, ruled: dict[Entity, Kind]) -> list[Tally]:
    counts = Counter(
        (e.layer if drawing.format == "DXF" else "/".join(e.layers), e.type, ruled[e])
        for e in drawing.entities
    )
    return [
        Tally(layer, kind, count, rule in rules.USED, rule)
        for (layer, kind, rule), count in counts.items()
    ]


def as_problems(name: str, account: list[Tally]) -> list[pd.DataFrame]:
    """A row for each line of the account, with a value such as "2 TEXT (WTG)"."""
    if not account:
        return []
    rows = problems.of_file(rules.AS_AREAS, name).iloc[[0] * len(account)]
    return [
        rows.assign(
            severity=[tally.rule.severity for tally in account],
            cause=[tally.rule.cause for tally in account],
            remedy=[tally.rule.remedy for tally in account],
            value=[f"{tally.entities} {tally.type} ({tally.layer})" for tally in account],
        )
    ]
