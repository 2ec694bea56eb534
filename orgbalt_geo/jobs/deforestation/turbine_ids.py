"""Find the ids in a layout that seem to be no turbine, or more than one."""

import re
from collections import Counter

import shapely

from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Shapes

# These are our own assumptions about wind farms. docs/deforestation.md gives them.
MAX_GAP_M = 250  # between the parts of one turbine's ground
MIN_USUAL_SHARE = 0.75  # of the ids, for a prefix to be the usual one
TURBINE_PREFIX = re.compile(r"[a-z]|wtg?|ves|wea|we[ce]|ve|vg|nr|no|turb\w*|tuulik")
# In English, Latvian, Estonian and Lithuanian, as `text.key` spells them.
OTHER_WORKS = re.compile(
    r"(?<![a-z])("
    r"sub_?station|transformer|(met_?)?mast|roads?|cables?|compound|laydown|storage|bess|boundary"
    r"|apaksstacija|transformators|masts|cels|celi|pievedcels|kabelis|kabeli|noliktava|robeza"
    r"|alajaam|tee|teed|kaabel|pastote|kelias"
    r")(?![a-z])"
)


def is_scattered(shapes: Shapes) -> bool:
    """Whether the shapes lie in groups that are too far apart to be one turbine's."""
    parts = shapely.get_parts(shapes)
    if len(parts) < 2:
        return False
    widened = shapely.union_all(shapely.buffer(parts, MAX_GAP_M / 2))
    return bool(shapely.get_num_geometries(widened) > 1)


def unlike_the_others(ids: list[str]) -> list[str]:
    """The ids that name other works, or don't follow the pattern of the rest."""
    keys = {id_: text.key(id_) for id_ in ids if text.key(id_)}
    prefixes = {
        id_: re.sub(r"[\W_]", "", re.split(r"\d", key)[0])
        for id_, key in keys.items()
        if re.search(r"\d", key)
    }
    counts = Counter(prefixes.values())
    are_numbered = len(prefixes) > len(keys) / 2
    usual = {prefix for prefix, count in counts.items() if count >= MIN_USUAL_SHARE * len(keys)}
    known = set(keys.values())

    def is_unlike(id_: str) -> bool:
        key = keys[id_]
        if OTHER_WORKS.search(key):
            return True
        if id_ not in prefixes:
            return are_numbered
        if (longer := re.fullmatch(r"(.*\d)_\D{3,}", key)) and longer[1] in known:
            return True  # such as "T1 crane pad" beside T1
        is_turbine = key.isdecimal() or TURBINE_PREFIX.fullmatch(prefixes[id_])
        return bool(usual) and prefixes[id_] not in usual and not is_turbine

    return [id_ for id_ in keys if is_unlike(id_)]
