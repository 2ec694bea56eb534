"""The proposed layouts as files that a new job can take as they are."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely
import yaml
from pyproj import CRS
from shapely import Geometry

from orgbalt_geo.common.i18n import tr
from orgbalt_geo.jobs.deforestation.layouts import Layout
from orgbalt_geo.jobs.deforestation.treatments import Treatment
from orgbalt_geo.outputs.outcome import Attachment, ResultLayer, layer_part

FOLDER = "proposal"
Layers = dict[str, ResultLayer]


def files(layouts: Mapping[str, tuple[str, Layout]], crs: CRS) -> dict[str, Attachment]:
    """A GeoPackage for each scenario, and the keys that read them. `layouts` have a file's stem."""
    found: dict[str, Attachment] = {}
    scenarios = {}
    for name, (stem, layout) in layouts.items():
        path, layers = f"{FOLDER}/{stem}.gpkg", Layers()
        keys: dict[str, list[dict[str, Any]]] = {}
        for key, layer_name, layer, more_keys in _entries(layout, crs):
            layers[layer_name] = layer
            keys.setdefault(key, []).append({"path": path, "layer": layer_name, **more_keys})
        found[path], scenarios[name] = layers, keys
    advice = (
        tr("Copy the folder {folder} to where your job file is.", folder=FOLDER),
        tr("Put these lines in place of its scenarios, and copy any offsets from the old ones."),
    )
    comment = "".join(f"# {line}\n" for line in advice)
    options: dict[str, Any] = {"sort_keys": False, "default_flow_style": None, "width": 200}
    content = yaml.safe_dump({"scenarios": scenarios}, allow_unicode=True, **options)
    return found | {f"{FOLDER}/scenarios.yaml": comment + content}


def _entries(layout: Layout, crs: CRS) -> Iterator[tuple[str, str, ResultLayer, dict[str, Any]]]:
    """The scenario's key, and the name, content and further keys of each layer under it."""
    footprint = layout.footprint
    rows = pd.DataFrame(
        {
            "turbine": footprint.turbines,
            "rank": footprint.ranks,
            "width_m": [one.width_m if one else 0.0 for one in footprint.centre_lines],
            "shape": [
                one.line if one else shape
                for one, shape in zip(footprint.centre_lines, footprint.shapes, strict=True)
            ],
        }
    )
    for number, ((_, width_m), alike) in enumerate(rows.groupby(["rank", "width_m"]), 1):
        key, keys = _keys(footprint.treatments[alike.index[0]], float(width_m))
        layer = _layer(alike[["turbine"]], alike["shape"].to_numpy(), crs)
        yield key, f"{'lines' if width_m else 'areas'}_{number}", layer, keys
    for number, dug in enumerate(layout.excavations, 1):
        yield "excavation", f"dug_{number}", _area(dug.shape, crs), {"depth_m": dug.depth_m}
    if layout.replant:
        yield "replant", "replant", _area(layout.replant, crs), {}


def _keys(one: Treatment, width_m: float) -> tuple[str, dict[str, Any]]:
    """A shorthand stays one, as the study's share of replanting applies only to those."""
    keys: dict[str, Any] = {"width_m": width_m} if width_m else {}
    if one.is_shorthand:
        return ("cables" if one.kind == "cable" else "roads") if width_m else "footprint", keys
    keys = {"kind": one.kind, "use": one.use} | keys
    if one.later_use:
        keys["then"] = {"year": one.later_year, "use": one.later_use}
    if one.excavation_m:
        keys["dig"] = {"depth_m": one.excavation_m, "years": one.digging_years}
    return "works", keys


def _layer(table: pd.DataFrame, shapes: np.ndarray, crs: CRS) -> ResultLayer:
    has_lines = bool((shapely.get_dimensions(shapes) == 1).all())
    if has_lines:  # those that stay as drawn may have several parts, or heights
        shapes, row = shapely.get_parts(shapely.force_2d(shapes), return_index=True)
        table = table.take(row)
    return ResultLayer([layer_part(table, shapes)], crs, label_by="turbine", has_lines=has_lines)


def _area(shape: Geometry, crs: CRS) -> ResultLayer:
    return _layer(pd.DataFrame({"turbine": [""]}), np.array([shape]), crs)
