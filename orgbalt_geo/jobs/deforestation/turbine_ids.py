"""Which turbine each shape of a layout belongs to, with warnings of ids that may be no turbine."""

import itertools
import re
from collections import Counter

import pandas as pd
import shapely

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.errors import InputError, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.inputs.drawings import Drawn
from orgbalt_geo.inputs.formats.drawings.entities import NAME
from orgbalt_geo.jobs.deforestation.keys import Scenario

SHARED = ""

NO_TURBINES = Kind(
    WARNING,
    "No feature has a turbine id, so there are no results per turbine",
    'Name the column that holds the ids with "turbine_column".',
)
ZERO_ID = Kind(
    WARNING,
    "The id 0 counts as a turbine",
    'If it marks roads and cables, add "shared: 0" to the scenario.',
)
SPELLINGS = Kind(WARNING, "Turbine ids that differ only in their spelling are read as one")
UNUSED_SHARED = Kind(
    WARNING,
    'No shape has this id, which is listed under "shared"',
    "Check its spelling, because a shape with any other id counts as a turbine.",
)
SAME_POINT = Kind(
    WARNING,
    "These turbines stand on the same point as another, and each is counted",
    "If a point is given twice, delete one.",
)
SCATTERED = Kind(
    WARNING,
    "Ground that lies far apart has the same id, and counts as one turbine",
    "If these are several turbines, give each its own id. If they are roads or cables, list the id "
    'under "shared".',
)
UNLIKE = Kind(
    WARNING,
    "These labels are unlike the other turbines', but each counts as a turbine",
    'If one is no turbine, list it under "shared" or delete it.',
)
ON_OTHER_GROUND = Kind(
    WARNING,
    "These turbine points stand on the ground of a turbine with another id, and both are counted",
    "If they are one turbine, give the point and its ground the same id.",
)
NUMBERED = Kind(
    NOTE,
    "Turbine points with no id of their own are numbered in the file's order",
    'To use your own ids, name their column with "turbine_column".',
)
REPEATED_LABEL = Kind(
    WARNING,
    "Several turbine points have the same label, so they are numbered instead",
    "Give each turbine its own label, and delete the points that are no turbines.",
)
ALL_SHARED = Kind(NOTE, "The file has no column of turbine ids, so all its ground is shared works")
OF_OTHER_WORKS = Kind(NOTE, "These ids are no turbines, as only other kinds of works have them")

# These are our own assumptions about wind farms. docs/deforestation.md gives them.
MAX_GAP_M = 250  # between the parts of one turbine's ground
MIN_USUAL_SHARE = 0.75  # of the ids, for a prefix to be the usual one
TURBINE_PREFIX = re.compile(r"[a-z]|wtg?|ves|wea|we[ce]|ve|vg|nr|no|turb\w*|tuulik")
TURBINE_COLUMN = re.compile("turbin|^ves|^wtg")
# In English, Latvian, Estonian and Lithuanian, as `text.key` spells them.
OTHER_WORKS = re.compile(
    r"(?<![a-z])("
    r"sub_?station|transformer|(met_?)?mast|roads?|cables?|compound|laydown|storage|bess|boundary"
    r"|apaksstacija|transformators|masts|cels|celi|pievedcels|kabelis|kabeli|noliktava|robeza"
    r"|alajaam|tee|teed|kaabel|pastote|kelias"
    r")(?![a-z])"
)


def resolve(table: pd.DataFrame, scenario: Scenario, file: str) -> tuple[pd.DataFrame, Findings]:
    """The shapes with the turbine of each, and in `listed_as` the entry of `shared` that it has.

    `table` has a row for each shape, whose `turbine` is the id as it was given.
    """
    listed = {text.key(name): name for name in scenario.shared}
    given, column = table["turbine"], table["column"].iloc[0]
    id_keys = given.map(text.key)
    kind_keys = table["treatment"].map(lambda one: "" if one.is_shorthand else text.key(one.kind))
    listed_kinds = set(listed) & set(kind_keys) - {""}  # so the kind 1 spares the turbine 1
    is_listed_id = id_keys.isin(listed) & ~(id_keys.isin(listed_kinds) & (kind_keys != ""))
    is_shared = (id_keys == "") | is_listed_id | kind_keys.isin(listed_kinds)
    # A road with a turbine's id is that turbine's, but a substation's id makes no turbine.
    is_other = kind_keys.str.removeprefix("access_").map(OTHER_WORKS.fullmatch).notna()
    is_other &= ~is_shared & ~id_keys.isin(id_keys[~is_shared & ~is_other])
    turbines, merged = _merge_spellings(given.mask(is_shared | is_other, SHARED).tolist())
    table = table.assign(turbine=turbines, listed_as=[listed.get(key, "") for key in id_keys])

    known = {"", *id_keys, *kind_keys}
    values = {
        SPELLINGS: merged,
        UNUSED_SHARED: [name for key, name in listed.items() if key not in known],
        OF_OTHER_WORKS: list(given[is_other].unique()),
    }
    remarks = [(kind, listing(names)) for kind, names in values.items() if names]
    if "0" in turbines and "0" not in table.dropna(subset="centre")["turbine"].tolist():
        remarks.append((ZERO_ID, ""))
    return table, problems.of_remarks(remarks, file, column) + _doubtful_ids(table)


def seems_to_have_ids(layer: Drawn) -> bool:
    """Whether a layer in which no turbine was found looks like a wind farm's all the same."""
    if any(TURBINE_COLUMN.search(text.key(name)) for name in layer.source.columns):
        return True
    names = (re.fullmatch(r"(\D+?)_?\d+", text.key(name)) for name in layer.cells.get(NAME, ()))
    return any(name and re.fullmatch("t|wtg?|ves|turb.*", name[1]) for name in names)


def of_points(
    layer: Drawn, column: str, earlier: list[str], shared: list[str]
) -> tuple[pd.Series, Findings]:
    """The id of each turbine point. `earlier` are those of the points in other files."""
    ids = _point_ids(layer, column, earlier)
    found = _repeated_points(layer, ids)
    return ids, found if column in layer.cells else found + _numbering(layer, ids, shared)


def of_captions(captions: pd.Series, turbines: list[str]) -> pd.Series:
    """The turbine that each line's caption names, or else SHARED: a caption makes no turbine."""
    return captions.where(captions.str.casefold().isin({t.casefold() for t in turbines}), SHARED)


def _doubtful_ids(table: pd.DataFrame) -> Findings:
    """Warnings of ids that may make the number of turbines wrong."""
    shapes, centres, turbines = (table[name].to_numpy() for name in ("shape", "centre", "turbine"))
    ids = [turbine for turbine in dict.fromkeys(turbines) if turbine != SHARED]
    point, ground = shapely.STRtree(shapes).query(centres, "within")
    is_drawn = shapely.is_missing(centres[ground]) & (turbines[ground] != SHARED)
    point, ground = point[is_drawn], ground[is_drawn]
    on_other = set(turbines[point]) - set(turbines[point[turbines[point] == turbines[ground]]])
    doubts = {
        SCATTERED: [id_ for id_ in ids if _is_scattered(shapes[turbines == id_])],
        UNLIKE: unlike_the_others(ids),
        ON_OTHER_GROUND: [id_ for id_ in ids if id_ in on_other],
    }
    return problems.combine(
        problems.of_file(kind, listing(table["file"][turbines == id_].unique()), value=id_)
        for kind, doubted in doubts.items()
        for id_ in doubted
    )


def _numbering(layer: Drawn, ids: pd.Series, shared: list[str]) -> Findings:
    """Remarks on the points that we numbered, and on the names that they have in the file."""
    captions = layer.cells.get(NAME, pd.Series("", layer.cells.index)).to_numpy()
    is_numbered = (captions != ids.to_numpy()) | (not layer.is_drawing)
    if not is_numbered.any():
        return Findings()
    file = layer.source.name
    found = problems.of_file(NUMBERED, file, value=listing(ids[is_numbered]))
    if layer.is_drawing:
        for label in dict.fromkeys(filter(None, captions[is_numbered])):
            found += problems.of_file(REPEATED_LABEL, file, value=label)
        return found
    unlike = unlike_the_others(list(captions))
    for id_, caption in zip(ids, captions, strict=True):
        if caption in unlike and text.key(id_) not in map(text.key, shared):
            found += problems.of_file(UNLIKE, file, value=f"{id_} ({caption})")
    return found


def _repeated_points(layer: Drawn, ids: pd.Series) -> Findings:
    """A warning of points given twice, which add to the turbines and so to the electricity."""
    is_repeated = pd.DataFrame(shapely.get_coordinates(layer.shapes)).duplicated().to_numpy()
    if not is_repeated.any():
        return Findings()
    return problems.of_file(SAME_POINT, layer.source.name, value=listing(ids[is_repeated]))


def _merge_spellings(ids: list[str]) -> tuple[list[str], list[str]]:
    """Each id as it is first spelt, and the spellings that were thereby given up."""
    first_spelling: dict[str, str] = {}
    turbines = [first_spelling.setdefault(text.label(id_).casefold(), id_) for id_ in ids]
    return turbines, sorted(set(ids) - set(turbines))


def _point_ids(layer: Drawn, column: str, earlier: list[str]) -> pd.Series:
    if column not in layer.cells:
        unnamed = pd.Series("", layer.cells.index)
        return _numbered(layer.cells[NAME] if layer.is_drawing else unnamed, earlier)
    names = layer.cells[column]
    folded = names.str.casefold()
    bad = (names == "") | folded.duplicated() | folded.isin([id_.casefold() for id_ in earlier])
    if bad.any():
        raise InputError(
            tr(
                '{file}, row {row}: the turbine\'s id in "{column}" is empty or repeated. Give '
                "each turbine its own.",
                file=layer.source.name,
                row=names.index[bad][0],
                column=column,
            )
        )
    return names


def _numbered(labels: pd.Series, earlier: list[str]) -> pd.Series:
    """The points' ids. Those that have no label of their own are T1, T2 and so on."""
    folded = labels.str.casefold()
    taken = {id_.casefold() for id_ in earlier}
    is_unique = (labels != "") & ~folded.duplicated(keep=False) & ~folded.isin(taken)
    taken |= set(folded[is_unique])
    free = (f"T{n}" for n in itertools.count(len(earlier) + 1) if f"t{n}" not in taken)
    return pd.Series(
        [label if unique else next(free) for label, unique in zip(labels, is_unique, strict=True)]
    )


def _is_scattered(shapes: Shapes) -> bool:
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
