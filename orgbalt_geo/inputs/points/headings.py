"""What the headings of a list of points, or of a layer of peat depths, mean."""

import re
from typing import Literal, NamedTuple

from orgbalt_geo.common import text

# X and Y tell no direction: a GIS has X eastward, and a Latvian surveyor has it northward.
Heading = Literal["east", "north", "x", "y"]

AXIS_WORDS: dict[Heading, str] = {
    "east": "e|east|easting|eastings|lon|long|lng|longitude|austrumi|austrumu|garums",
    "north": "n|north|northing|northings|lat|latitude|ziemeli|ziemelu|platums",
    "x": "x|xcoord|coordx|xkoord|koordx|xlks|lksx",
    "y": "y|ycoord|coordy|ykoord|koordy|ylks|lksy",
}
PAIR_WORDS = r"co?ordinates?|coords?|koordinatas?|wkt|geometry|location|position"
# In the order in which they are preferred.
ID_WORDS = (
    r"turbines?|turbinas?|ves|wtgs?|wt|veg|wea|elektrostacijas?|generators?",
    r"name|nosaukums|label|apzimejums",
    r"id",
    r"point|punkts|punkta|probe|zonde",
    r"nr|no|number|numurs|npk|num",
)
ID_FILLERS = r"wind|veja|p|k"  # wind turbine, Nr. p. k.

# In English, Latvian, Estonian and Finnish. A shapefile may have cut the words short.
PEAT = "(?<!re)peat|kudr(as?)?|turba|turvas|turve|turpeen"
DEPTH = (
    "dep(ths?|t)?|thick(ness|n?e?s?)|dzil(um[sai]?|u)?|biez(um[sai]?|u)?|sugavus|tusedus|paksuu?s"
    "|syvyys"
)
DEPTH_STEMS = "depth|thick|dzil|biez|sugav|tused|paksu|syvyy"
# Words that leave a heading's meaning as it is.
DEPTH_FILLERS = (
    "of|the|in|layer|deposit|total|mean|average|avg|measured|probed?|slan(is|a)|kopejais|videjais"
    "|vid|zondes(anas)?|kihi|lasundi|keskmine|kerro(s|ksen)"
)
# What else has a depth or a thickness. A short word counts only on its own.
NOT_PEAT = re.compile(
    r"water|table|(?<!ground )level|phreat|piez|auger|drill|bore|hole|excav|digg|trench|foundation"
    r"|ditch|cable|pile|sampl|snow|frost|root|error|accuracy|\bto peat"
    r"|\b(dtw|gw[ltd]?|wt[dl]?|wl|dig|dug|cut|drain|top|sd|std)\b"
    r"|uden[si]|limen|urb[usj]|izrak|raksan|norak|pamat[uais]\b|grav(is|j)|paraug|snieg|\bgul\b"
    r"|(\b|ja)vee|vesi|puur|kaev|vundament|kraav|proov"
    r"|veden|kaira|poraus|kaiv|perustu|nayt|\bojan?\b"
)
UNIT_COLUMN = "(depth_)?units?|mervienibas?|(moot)?uhik|(mitta)?yksikko"
PLACE_MEASURED = re.compile(r" ((at|in|from) (the )?(bore|drill|hole|sampl).*|urbuma$)")
OTHER_LAYERS = re.compile("sapropel|gyttja|litter|humus|topsoil|sand|clay|smil[st]|\\bmal[as]\\b")


class DepthHeading(NamedTuple):
    names_peat: bool
    names_depth: bool  # or a thickness
    names_other: bool  # such as the water table, a borehole or an excavation
    is_plain: bool  # it has no word beyond peat, depth, a unit and DEPTH_FILLERS

    @property
    def may_be_peat(self) -> bool:
        return not self.names_other and (self.names_depth or (self.names_peat and self.is_plain))


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"^n\W*_?p\W*_?k\b", "npk", text.key(heading)))


def axis_of(heading: str) -> Heading | None:
    """The axis of a heading such as "X (m)" or "LKS-92 Y". In "X (northing)" the word counts."""
    words = _words(heading)
    named = [
        axis
        for axis, pattern in AXIS_WORDS.items()
        if any(re.fullmatch(pattern, word) for word in words)
    ]
    directions = [axis for axis in named if axis in ("east", "north")]
    if re.search(r"\d_?n\b", text.key(heading)) and len(named) > 1:  # UTM zone 35N
        directions = [axis for axis in directions if axis != "north"]
        named.remove("north")
    found = directions or named
    return found[0] if len(found) == 1 else None


def id_rank(heading: str) -> int | None:
    """0 for the likeliest heading of ids. "Turbine No." is one, and "Turbine type" is not."""
    ranks = [
        next((n for n, pattern in enumerate(ID_WORDS) if re.fullmatch(pattern, word)), -1)
        for word in _words(heading)
        if not re.fullmatch(ID_FILLERS, word)
    ]
    return min(ranks) if ranks and -1 not in ranks else None


def depth_heading(heading: str) -> DepthHeading:
    """What a heading says about being the depth of peat."""
    words = text.words(heading)
    spaced = PLACE_MEASURED.sub("", " ".join(words))
    plain = f"({PEAT}|{DEPTH}|{DEPTH_FILLERS})+([cdm]?m)?"  # such as turbakihi or PEATDEPTHCM
    # The depth to the sand is the peat's, and the depth of the sand is not.
    is_other_layer = OTHER_LAYERS.search(spaced) and not {"to", "lidz"} & set(words)
    return DepthHeading(
        names_peat=bool(re.search(PEAT, spaced)),
        names_depth=bool(re.search(DEPTH_STEMS, spaced)),
        names_other=bool(NOT_PEAT.search(spaced) or is_other_layer),
        is_plain=all(re.fullmatch(plain, word) or text.is_length_unit(word) for word in words),
    )


def is_one_depth_heading(left: str, right: str) -> bool:
    """Whether neighbouring words belong together, as in "Water table depth" or "Depth of peat"."""
    one, other = depth_heading(left), depth_heading(right)
    first_word = text.key(right).partition("_")[0]
    if {text.key(left), first_word} & {"of", "to"} or first_word in ("table", "level", "layer"):
        return True
    is_qualifier = one.names_peat or one.names_other or text.key(left) in ("layer", "slana")
    return is_qualifier and not one.names_depth and other.names_depth


def is_known(heading: str) -> bool:
    """Whether the heading names coordinates or ids."""
    names_pair = any(re.fullmatch(PAIR_WORDS, word) for word in _words(heading))
    return names_pair or axis_of(heading) is not None or id_rank(heading) is not None
