"""The account of a drawing: what became of its entities, counted by layer and type."""

from collections import Counter
from typing import NamedTuple

import pandas as pd

from orgbalt_geo.common import problems
from orgbalt_geo.common.problems import Findings, Kind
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


def as_problems(name: str, account: list[Tally]) -> Findings:
    """A row for each line of the account, with a value such as "2 TEXT (WTG)"."""
    rows = [(*tally.rule, f"{tally.entities} {tally.type} ({tally.layer})") for tally in account]
    own = pd.DataFrame(rows, columns=["severity", "cause", "remedy", "value"])
    [blank] = problems.of_file(rules.AS_AREAS, name).parts  # a drawing may have thousands of lines
    return Findings((blank.iloc[[0] * len(own)].reset_index(drop=True).assign(**own),))
