"""Colours that colour-blind readers can tell apart, and the classes of a map."""

from typing import NamedTuple

import numpy as np

from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.i18n import format_number

# Okabe and Ito's palette, then greys and Tol's muted colours.
DISTINCT = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442"),
    *("#555555", "#332288", "#999933", "#882255", "#44AA99", "#BBBBBB"),
)
HARM = ("#FEE0B6", "#E08214", "#7F3B08")  # light to dark
BENEFIT = ("#D1E5F0", "#4393C3", "#053061")
ROUND_WIDTHS = (1, 2, 2.5, 5, 10)
CLASS_COUNT = 6  # about so many, as the limits are round
MIN_SPAN = 1e-3
MIN_SPAN_SHARE = 0.6  # of the largest value, so that a class is at least a tenth of it wide
NO_SIGN = 1e-6  # less than this is an error of rounding


class MapClasses(NamedTuple):
    limits: list[float]  # between the classes; the first and the last class are open
    colours: list[str]

    def labels(self) -> list[str]:
        """The range of each class, with its numbers as the current language writes them."""
        shown = [format_number(limit, ",.10g").replace("-", "−") for limit in self.limits]
        between = [f"{low} … {high}" for low, high in zip(shown, shown[1:], strict=False)]
        return [f"≤ {shown[0]}", *between, f"> {shown[-1]}"]

    def of(self, values: Array) -> list[str]:
        return [self.colours[index] for index in np.searchsorted(self.limits, values)]


def _ramp(anchors: tuple[str, ...], count: int) -> list[str]:
    rgb = np.array([list(bytes.fromhex(colour[1:])) for colour in anchors])
    at = np.linspace(0, len(anchors) - 1, count) if count > 2 else np.arange(count) * 0.8 + 0.3
    channels = [np.interp(at, range(len(anchors)), channel) for channel in rgb.T]
    return ["#" + bytes(colour).hex() for colour in np.array(channels).T.astype(np.uint8)]


def _round_up(width: float) -> float:
    power = 10 ** np.floor(np.log10(width))
    return float(next(power * one for one in ROUND_WIDTHS if power * one >= width * 0.999))


def map_classes(values: Array, high_is_good: bool = False) -> MapClasses:
    """Round limits that span most values. Emissions are orange and removals blue.

    Values that differ little lie in the middle of a wider scale, so that they look alike.
    """
    values = values[np.isfinite(values)]
    low, high = np.percentile(values, [2, 98]) if len(values) else (0.0, 1.0)
    span, min_span = max(high - low, MIN_SPAN), MIN_SPAN_SHARE * max(abs(low), abs(high))
    width = _round_up(max(span, min_span) / CLASS_COUNT)
    if span < min_span:
        middle, half_span = (low + high) / 2, width * CLASS_COUNT / 2
        low, high = middle - half_span, middle + half_span
    first = np.floor(low / width) + 1
    limits = (np.arange(first, max(np.ceil(high / width), first + 1)) * width).round(9) + 0.0
    has_both_signs = (values < -NO_SIGN).any() and (values > NO_SIGN).any()
    if has_both_signs:  # or the few values past the limits could take the other sign's colour
        limits = np.union1d(limits, [0.0])
    below = int((limits <= 0).sum()) + int(high <= 0 and not has_both_signs)
    negative, positive = (HARM, BENEFIT) if high_is_good else (BENEFIT, HARM)
    colours = _ramp(negative, below)[::-1] + _ramp(positive, len(limits) + 1 - below)
    return MapClasses(limits.tolist(), colours)
