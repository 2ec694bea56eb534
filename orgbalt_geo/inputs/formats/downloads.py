"""What a map service says of its own answer: that it failed, or that it holds only a part."""

import math
from collections.abc import Mapping
from pathlib import Path

from orgbalt_geo.common import problems
from orgbalt_geo.common.errors import InputError, clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import WARNING, Findings, Kind

MORE = math.inf  # the service has more features, and doesn't say how many
COUNTS = ("numbermatched", "totalfeatures", "numberreturned", "numberoffeatures")

CUT_SHORT = Kind(
    WARNING,
    "The download says that it was cut short, so features may be missing",
    "Download the rest into the same folder and name the folder, or ask for a smaller area.",
)


def features_offered(header: Mapping[str, object], has_next_page: bool) -> float:
    """How many features the service had, or 0 if it doesn't say. Keys are in small letters."""
    counts = {key: int(str(header[key])) for key in COUNTS if str(header.get(key)).isdecimal()}
    knows_total = "numbermatched" in counts or "totalfeatures" in counts
    if has_next_page and not knows_total:
        return MORE
    return max(counts.values(), default=0)


def cut_short(name: str, rows: int, offered: float) -> Findings:
    """The warning for a download that holds only `rows` of the features offered."""
    of_all = "" if offered == MORE else tr(" of {offered:,.0f}", offered=offered)
    return problems.of_file(
        CUT_SHORT, name, value=tr("{rows:,}{of_all} features", rows=rows, of_all=of_all)
    )


def failed(path: Path, message: object) -> InputError:
    """The error for a file that holds a service's error message."""
    return InputError(
        tr(
            "{file}: holds a map service's error message and no features ({message}). Download it "
            "again.",
            file=path.name,
            message=clip(" ".join(str(message).split()), 200),
        )
    )
