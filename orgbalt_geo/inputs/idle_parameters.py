"""Warnings for what a user put into the parameters, but has no effect.

They are not errors, because stored parameter folders may have them and must go on opening.
"""

from collections.abc import Mapping

from orgbalt_geo.common import problems
from orgbalt_geo.common.classes import FELLINGS
from orgbalt_geo.common.problems import WARNING, Findings, Kind
from orgbalt_geo.model.factors import Curve
from orgbalt_geo.parameters.edits import dotted
from orgbalt_geo.parameters.sets import ParameterSet

TEXT_FILE = Kind(
    WARNING,
    "This file is named like a parameter table, but a .txt file is not read",
    "If it holds parameters, save it as CSV.",
)
UNUSED_ASSORTMENTS = Kind(
    WARNING,
    "No felling uses these assortments",
    'Give a species that "assortments" in species.csv names, and "thinning" or "final".',
)
PAST_THE_TABLE = Kind(
    WARNING,
    "The felling age lies past the end of the growth table, so the stand is felled at that end",
    "Lower felling_age_years, or give a longer table.",
)


def found(parameters: ParameterSet, curves: Mapping[str, Curve]) -> Findings:
    """`curves` are those made from the parameters. A job that uses none gives none."""
    told = [problems.of_file(TEXT_FILE, name) for name in parameters.unread_files]
    for keys in _unused_assortments(parameters):
        told.append(problems.of_file(UNUSED_ASSORTMENTS, "assortments.csv", value=keys))
    felling_ages = parameters.tables["curves"]["felling_age_years"]
    for name, curve in curves.items():
        if felling_ages[name] >= curve.rotation_years + 1:
            value = f"{name}: {felling_ages[name]:g} > {curve.rotation_years}"
            told.append(problems.of_file(PAST_THE_TABLE, "curves.csv", "felling_age_years", value))
    return parameters.findings + problems.combine(told)


def _unused_assortments(parameters: ParameterSet) -> list[str]:
    if parameters.is_built_in("assortments"):
        return []
    used_species = set(parameters.tables["species"]["assortments"])
    given = parameters.tables["assortments"].index.droplevel("assortment").unique()
    return [
        dotted((species, felling))
        for species, felling in given
        if species not in used_species or felling not in FELLINGS
    ]
