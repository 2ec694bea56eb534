"""Which text of a drawing belongs to which feature, as its name or as its depth."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from statistics import median
from typing import NamedTuple

import shapely

from orgbalt_geo.common.errors import InputError, clip, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import Kind
from orgbalt_geo.inputs.formats.drawings import rules
from orgbalt_geo.inputs.formats.drawings.entities import NAME, Entity, Feature, Scale, shapes_of

# Such as 0.5, >2, 80 cm or h=1,2. Whether it can be read is decided where depths are read.
MEASUREMENT = re.compile(r"(\w+ ?[=:]|[<>≥≤~=]*) ?[-+]?\d*[.,]?\d+ ?([cdm]?m|\+)?", re.IGNORECASE)


class Labelled(NamedTuple):
    names: list[str]  # for each feature; empty if it has none
    remarks: list[tuple[Kind, str]]  # each with its value


class _Match(NamedTuple):
    """A label that may belong to a feature."""

    feature: int  # its index
    label: Entity
    distance_m: float
    is_attribute: bool  # the label is a part of the feature's own block
    is_on_its_layer: bool

    @property
    def words(self) -> str:
        return self.label.cells[NAME]


def given_names(features: list[Feature]) -> list[str]:
    return [feature.cells().get(NAME, "") for feature in features]


def names(features: list[Feature], labels: list[Entity], scale: Scale, are_ids: bool) -> Labelled:
    """Each feature's own name, or else that of a label, which names only one.

    With `are_ids` the names are ids, which no two features should share.
    """
    found = given_names(features)
    if all(found):
        return Labelled(found, [])
    matches = _matches(features, labels, scale)
    if not are_ids:
        matches = _for_one_feature_each(matches, features)
    counts = Counter(label.cells[NAME] for label in {match.label for match in matches})
    areas_m2 = shapely.area(shapes_of(features)) * scale.square_metres

    def rank(match: _Match) -> tuple[bool, ...]:
        """The lowest is the best."""
        is_repeated = are_ids and counts[match.words] > 1
        is_measurement = are_ids and _is_measurement(match) and not match.words.isdecimal()
        return is_measurement, is_repeated, not match.is_attribute, not match.is_on_its_layer

    def order(match: _Match) -> tuple[object, ...]:
        """A small area is named before a large one around it, and before its own parts."""
        area_m2 = areas_m2[match.feature]
        return area_m2 > rules.MAX_SMALL_AREA_M2, -area_m2, rank(match), match.distance_m

    taken: dict[int, _Match] = {}
    used: set[Entity] = set()
    for match in sorted(matches, key=order):
        if not found[match.feature] and match.label not in used:
            found[match.feature], taken[match.feature] = match.words, match
            used.add(match.label)
    ties = [
        tr('"{taken}" and not "{other}"', taken=clip(best.words), other=clip(match.words))
        for match in matches
        if (best := taken.get(match.feature)) and match.label not in used
        if rank(match) == rank(best) and _is_rival(match, best)
    ]
    remarks = [(rules.LABEL_LAYERS, _layers(taken.values()))] if taken else []
    return Labelled(found, remarks + ([(rules.SEVERAL_LABELS, listing(ties))] if ties else []))


def depths(name: str, features: list[Feature], labels: list[Entity], scale: Scale) -> Labelled:
    """Each feature's own name, or else the number beside or in it. All come from one layer."""
    found = given_names(features)
    if all(found):
        return Labelled(found, [])
    matches = _for_one_feature_each(_matches(features, labels, scale), features)
    matches = [match for match in matches if not found[match.feature]]
    numbers = [match for match in matches if _is_measurement(match)]
    # Attributes are columns of their own, so the job can name the right one.
    has_attributes = all(feature.attributes() for feature in features)
    if not numbers:
        return Labelled(found, []) if has_attributes else names(features, labels, scale, False)
    try:
        layer, rivals = _layer_of_depths(name, numbers)
        taken = _nearest(name, features, [match for match in numbers if match.label.layer == layer])
    except InputError:
        if has_attributes:
            return Labelled(found, [])
        raise
    for match in taken:
        found[match.feature] = match.words
    remarks = [(rules.LABEL_LAYERS, layer)]
    if rivals and not has_attributes:
        remarks.append((rules.OTHER_NUMBERS, listing(rivals)))
    return Labelled(found, remarks)


def _matches(features: list[Feature], labels: list[Entity], scale: Scale) -> list[_Match]:
    """Each feature with its block's labels, and with those in its area or near its point."""
    labels = [label for label in labels if label.cells[NAME]]
    if not labels:
        return []
    shapes, spots = scale.in_metres(shapes_of(features)), scale.in_metres(shapes_of(labels))
    symbols = {feature.first: index for index, feature in enumerate(features)}
    attributes = {
        (symbols[block], at)
        for at, label in enumerate(labels)
        for block in label.blocks
        if block in symbols
    }
    reach_m = (shapely.get_dimensions(shapes) == 0) * rules.LABEL_WITHIN_M
    near = zip(*shapely.STRtree(spots).query(shapes, "dwithin", reach_m).tolist(), strict=True)
    of_symbols = {at for _, at in attributes}
    pairs = attributes | {(index, at) for index, at in near if at not in of_symbols}
    return [
        _Match(
            index,
            labels[at],
            distance_m=0 if at in of_symbols else shapes[index].distance(spots[at]),
            is_attribute=at in of_symbols,
            is_on_its_layer=labels[at].layer == features[index].first.layer,
        )
        for index, at in sorted(pairs)
    ]


def _for_one_feature_each(matches: list[_Match], features: list[Feature]) -> list[_Match]:
    """Each label with the nearest point, or the smallest area, on its own layer if any is."""
    areas = shapely.area(shapes_of(features))
    best: dict[Entity, _Match] = {}
    for match in sorted(
        matches, key=lambda m: (m.distance_m, not m.is_on_its_layer, areas[m.feature])
    ):
        best.setdefault(match.label, match)
    return list(best.values())


def _is_measurement(match: _Match) -> bool:
    return bool(MEASUREMENT.fullmatch(match.words))


def _is_about_as_near(distance_m: float, nearest_m: float) -> bool:
    return distance_m <= rules.RIVAL_LABEL_RATIO * max(nearest_m, rules.MIN_LABEL_DISTANCE_M)


def _is_rival(match: _Match, best: _Match) -> bool:
    return match.words != best.words and _is_about_as_near(match.distance_m, best.distance_m)


def _layers(matches: Iterable[_Match]) -> str:
    return listing(dict.fromkeys(match.label.layer for match in matches))


def _layer_of_depths(name: str, numbers: list[_Match]) -> tuple[str, list[str]]:
    """The layer whose numbers are the depths, and the others whose numbers lie about as near."""
    by_layer: dict[str, dict[int, _Match]] = defaultdict(dict)  # each feature's nearest
    for match in sorted(numbers, key=lambda match: match.distance_m):
        by_layer[match.label.layer].setdefault(match.feature, match)
    usual_m = {
        layer: median(match.distance_m for match in matches.values())
        for layer, matches in by_layer.items()
    }
    near = [layer for layer in by_layer if _is_about_as_near(usual_m[layer], min(usual_m.values()))]
    shape_layers = {match.label.layer for match in numbers if match.is_on_its_layer}
    if len(near) == 1 and (not shape_layers or near[0] in shape_layers):
        return near[0], []
    if len(shape_layers) == 1 and shape_layers <= set(near):
        [layer] = shape_layers
        if not _are_running_numbers([match.words for match in by_layer[layer].values()]):
            return layer, [other for other in near if other != layer]
    examples = (
        f"{layer} ({listing([match.words for match in matches.values()][:3])})"
        for layer, matches in by_layer.items()
    )
    raise InputError(
        tr(
            "{file}: the labels on several layers could be the depths: {layers}. Name the layers "
            'that hold other numbers under "leave_out", or give the depths as a list.',
            file=name,
            layers=listing(examples),
        )
    )


def _are_running_numbers(words: list[str]) -> bool:
    """Whether they may be the numbers of the probes: whole, and all different."""
    return all(map(str.isdecimal, words)) and len(set(words)) == len(words)


def _nearest(name: str, features: list[Feature], numbers: list[_Match]) -> list[_Match]:
    """The nearest number of each feature. It is refused if another is about as near."""
    best: dict[int, _Match] = {}
    for match in sorted(numbers, key=lambda match: match.distance_m):
        if _is_rival(match, best.setdefault(match.feature, match)):
            raise InputError(
                tr(
                    '{file}, {place}: the labels "{one}" and "{other}" could both be its depth. '
                    'Put the depths on a layer of their own, and name the other under "leave_out".',
                    file=name,
                    place=features[match.feature].first.place,
                    one=clip(best[match.feature].words),
                    other=clip(match.words),
                )
            )
    return list(best.values())
