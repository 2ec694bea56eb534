"""The country in which a project lies, and its national coordinate system."""

from typing import NamedTuple

import shapely
from pyproj import CRS

from orgbalt_geo.common.arrays import Shapes
from orgbalt_geo.common.i18n import gettext_noop
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.spatial import boxes, coordinate_systems
from orgbalt_geo.spatial.boxes import Box

LATVIA, ESTONIA = "latvia", "estonia"
BY_JOB, BY_REGISTER = (
    gettext_noop("what the job states"),
    gettext_noop("the register of its stands"),
)
BY_POSITION = gettext_noop("its position")
BY_CRS = gettext_noop("its position and coordinate system")


class Country(NamedTuple):
    registers: tuple[str, ...]
    epsg_codes: tuple[int, ...]  # the first is taken if the stands have none of them
    interior: tuple[Box, ...]  # in degrees; they hold no other country's land


COUNTRIES = {
    LATVIA: Country(
        ("latvia", "parcels"), (3059, 10306), ((20.9, 56.46, 27.3, 57.5), (26, 56.05, 27.6, 56.46))
    ),
    ESTONIA: Country(("estonia",), (3301,), ((21.7, 58.1, 27.3, 59.7),)),
    "finland": Country(("finland",), (3067,), ((21, 60.2, 27.5, 63.3),)),
    "lithuania": Country((), (3346,), ((22.95, 54.45, 25.5, 55.65),)),
}


class Location(NamedTuple):
    country: str = ""  # empty if it can't be told
    told_by: str = ""


def of_register(register: object) -> str:
    """The country whose register it is; empty for a user's own layout."""
    return next((name for name, one in COUNTRIES.items() if register in one.registers), "")


def locate(job: DeforestationJob, found: Findings, shapes: Shapes, crs: CRS) -> Location:
    """The country of the project that takes these shapes. `found` records the registers read."""
    if job.country:
        return Location(job.country, BY_JOB)
    by_register = {of_register(one.details.get("register")) for one in found.inputs} - {""}
    if by_register:
        return Location(by_register.pop(), BY_REGISTER) if len(by_register) == 1 else Location()
    box: Box = tuple(shapely.total_bounds(shapes))
    x, y = coordinate_systems.transformer(crs, coordinate_systems.WGS84).transform(
        *boxes.centre(box)
    )
    for name, country in COUNTRIES.items():
        if any(boxes.meets((x, y, x, y), inner) for inner in country.interior):
            return Location(name, BY_POSITION)
    # The borders are not known here, so near them the national grid has to agree.
    epsg_code = crs.to_epsg()
    for name, country in COUNTRIES.items():
        if epsg_code in country.epsg_codes:
            home = CRS(country.epsg_codes[0]).area_of_use
            if home and boxes.meets((x, y, x, y), home.bounds):
                return Location(name, BY_CRS)
    return Location()


def national_crs(country: str, working: CRS) -> CRS:
    """The country's own CRS, or the working one if that is national or the country is unknown."""
    if country not in COUNTRIES or working.to_epsg() in COUNTRIES[country].epsg_codes:
        return working
    return CRS(COUNTRIES[country].epsg_codes[0])
