"""Regimes by name."""

from orgbalt_geo.common import text
from orgbalt_geo.common.classes import MANAGEMENTS, UNKNOWN
from orgbalt_geo.common.errors import InputError, choices, clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.inputs.stands import vocabulary
from orgbalt_geo.model.factors import Curve, Factors
from orgbalt_geo.model.regimes import Regime

METHODS = ("gain_loss", "stock_difference")


def regime(name: str, factors: Factors, place: str) -> Regime:
    curves = {text.key(known): curve for known, curve in factors.curves.items()}
    found: Regime = curves.get(text.key(name)) or vocabulary.words("management").get(
        text.key(name), UNKNOWN
    )
    if not isinstance(found, Curve) and found == UNKNOWN:
        known = [*factors.curves, "cropland", "grassland", *MANAGEMENTS]
        raise InputError(
            tr(
                '{place}: unknown regime "{name}". {remedy}',
                place=place,
                name=clip(name),
                remedy=choices(name, known),
            )
        )
    return found
