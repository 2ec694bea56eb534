"""What a map service says of its own answer: that it failed, or that it holds only a part."""

import math
from collections.abc import Mapping
from pathlib import Path

from orgbalt_geo.common import problems
from orgbalt_geo.common.errors import InputError, clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import WARNING, Kind
from orgbalt_geo.inputs.formats.sources import Source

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


def with_warning(source: Source, pages: list[Source]) -> Source:
    """The source, warned of unless the `pages` of its download have all that was offered."""
    offered = source.features_offered
    rows = sum(page.rows for page in pages if page.features_offered == offered)
    if rows >= offered:
        return source
    of_all = "" if offered == MORE else tr(" of {offered:,.0f}", offered=offered)
    value = tr("{rows:,}{of_all} features", rows=rows, of_all=of_all)
    return source.noting(problems.of_file(CUT_SHORT, source.name, value=value))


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
