"""Curves as points to be joined by straight lines. Each function leaves out the curve's start."""

import math

import numpy as np

from orgbalt_geo.common.arrays import Array

MAX_STEP_RADIANS = math.radians(1)  # a circle then lacks 0.005% of its area
BEZIER_STEPS = 128
MAX_STRAIGHT_SINE = 1e-9  # three points that bend less are on one line


def circular_arc(start: Array, through: Array, end: Array) -> Array:
    """The arc through three points. If it ends at its start, `through` lies opposite."""
    if np.array_equal(start, end):
        return arc_around(start, end, (start + through) / 2, clockwise=False)
    a, b = through - start, end - start
    cross = a[0] * b[1] - a[1] * b[0]
    if abs(cross) <= MAX_STRAIGHT_SINE * math.hypot(*a) * math.hypot(*b):
        return np.array([through, end])
    x, y = (a * (b @ b) - b * (a @ a)) / (2 * cross)
    return arc_around(start, end, start + np.array([-y, x]), clockwise=bool(cross < 0))


def arc_around(
    start: Array,
    end: Array,
    centre: Array,
    clockwise: bool,
    rotation_radians: float = 0,
    axis_ratio: float = 1,
) -> Array:
    """An arc of a circle or an ellipse, which is whole if it ends at its start.

    The rotation is that of the major axis, anticlockwise from east. The ratio is minor to major.
    """
    cos, sin = math.cos(rotation_radians), math.sin(rotation_radians)
    from_circle = np.array([[cos, sin], [-sin * axis_ratio, cos * axis_ratio]])
    first, last = (np.array([start, end]) - centre) @ np.linalg.inv(from_circle)
    begin, direction = math.atan2(first[1], first[0]), -1 if clockwise else 1
    sweep = (math.atan2(last[1], last[0]) - begin) * direction % math.tau or math.tau
    steps = math.ceil(sweep / MAX_STEP_RADIANS)
    angles = begin + direction * sweep * np.arange(1, steps) / steps
    on_circle = math.hypot(*first) * np.column_stack([np.cos(angles), np.sin(angles)])
    return np.vstack([centre + on_circle @ from_circle, end])


def bezier(start: Array, first_control: Array, second_control: Array, end: Array) -> Array:
    """A cubic Bézier curve."""
    t = np.linspace(0, 1, BEZIER_STEPS + 1)[1:, np.newaxis]
    near_start = (1 - t) ** 3 * start + 3 * (1 - t) ** 2 * t * first_control
    points: Array = near_start + 3 * (1 - t) * t**2 * second_control + t**3 * end
    return points
