"""This project together with its neighbours. Ground that they share counts once."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from orgbalt_geo.common import problems, text
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.classes import CLEARCUT, FOREST
from orgbalt_geo.common.errors import InputError, choices, listing
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import NOTE, WARNING, Findings, Kind
from orgbalt_geo.jobs.deforestation import hectare
from orgbalt_geo.jobs.deforestation.comparing import method_changes, versions
from orgbalt_geo.jobs.deforestation.comparing.versions import Version
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob, Neighbour
from orgbalt_geo.model.uses import KEPT
from orgbalt_geo.outputs.outcome import ResultLayer, layer_part
from orgbalt_geo.spatial import overlay
from orgbalt_geo.spatial.repair import polygons_only

THIS_PROJECT, NEIGHBOUR, OVERLAP, TOGETHER = "this_project", "neighbour", "overlap", "together"
AMOUNTS = ["area_ha", "deforested_area_ha", "net_t_co2e", "impact_t_co2e"]
ACCOUNTING = ("gwp", "climate_zone", "living_biomass", "organic_soil")

OTHER_PERIOD = Kind(
    WARNING,
    "A neighbour's results are for another period, and are added as they are",
    'Run its job again with this job\'s "start_year" and "years".',
)
OTHER_PARAMETERS = Kind(
    WARNING,
    "A neighbour's results rest on other parameters or accounting, and are added as they are",
    "Run its job again with this job's.",
)
OTHER_RELEASE = Kind(
    WARNING,
    "A neighbour's results are from another release of the program, and are added as they are",
    "Run its job again with this release.",
)
ONLY_A_FIGURE = Kind(
    WARNING,
    "A neighbour is given only as a figure, so its period, method and ground can't be checked",
    "Check that the figure is an impact over the same years, and of other ground.",
)
LARGEST_SCENARIO = Kind(
    NOTE,
    "Of a neighbour's several scenarios, the one with the largest impact is taken",
    'Name another with "scenario".',
)


class Project(NamedTuple):
    name: str
    version: Version | None  # of one scenario
    impact_t_co2e: float | None = None  # if that is all that is known


def read(job: DeforestationJob, scratch: Path) -> tuple[list[Project], Findings]:
    """The job's neighbours."""
    projects, found = [], Findings()
    for keys in job.neighbours:
        if keys.results is None:
            projects.append(Project(keys.name, None, keys.impact_t_co2e))
            found += problems.of_file(ONLY_A_FIGURE, "", value=keys.name)
            continue
        version, of_results = versions.read(keys.results, "neighbour", scratch)
        scenario = _scenario(keys, version)
        if not keys.scenario and len(version.summary) > 1:
            of_results += problems.of_file(LARGEST_SCENARIO, "", value=f"{keys.name}: {scenario}")
        projects.append(Project(keys.name, version.of_scenario(scenario)))
        found += of_results
    return projects, found


def _scenario(keys: Neighbour, version: Version) -> str:
    impacts = version.summary.set_index("scenario")["impact_t_co2e"]
    if not keys.scenario:
        return str(impacts.idxmax())
    for name in (keys.scenario, *impacts.index):
        if name in impacts and text.key(name) == text.key(keys.scenario):
            return name
    raise InputError(
        tr(
            'neighbours: {file} has no scenario "{scenario}". {remedy}',
            file=version.name,
            scenario=keys.scenario,
            remedy=choices(keys.scenario, impacts.index),
        )
    )


def differences(own: Version, projects: list[Project]) -> Findings:
    """Warnings of the neighbours whose figures are not made as this project's are."""
    remarks = []
    for name, other, _ in projects:
        if other is None:
            continue
        if (period := other.job.period) != own.job.period:
            remarks.append((OTHER_PERIOD, f"{name} ({period[0]}-{period[-1]})"))
        unlike = method_changes.changed_tables(own.setup.parameters, other.setup.parameters)
        unlike += [key for key in ACCOUNTING if _in_effect(own, key) != _in_effect(other, key)]
        if unlike:
            remarks.append((OTHER_PARAMETERS, f"{name} ({listing(unlike, 4)})"))
        if (release := other.description["package_version"]) != own.description["package_version"]:
            remarks.append((OTHER_RELEASE, f"{name} ({release})"))
    return problems.of_remarks(remarks, "")


def _in_effect(version: Version, key: str) -> object:
    return version.setup.factors.gwp if key == "gwp" else getattr(version.job, key)


def table(own: Version, projects: list[Project]) -> pd.DataFrame:
    """For each of this project's scenarios: each project, the ground counted twice, and the sum."""
    others = [one._replace(version=one.version and one.version.in_crs(own.crs)) for one in projects]
    tables = []
    for scenario in own.summary["scenario"]:
        every = [Project(own.job.name, own.of_scenario(scenario)), *others]
        rows = [
            _row(NEIGHBOUR if number else THIS_PROJECT, one) for number, one in enumerate(every)
        ]
        twice = _counted_twice([one.version for one in every if one.version])
        if np.abs(twice).max() > 0:
            rows.append({"project_part": OVERLAP, **dict(zip(AMOUNTS, 0.0 - twice, strict=True))})
        # A sum that lacks a neighbour's amount would pass for the whole.
        sums = pd.DataFrame(rows)[AMOUNTS].sum(skipna=False)
        rows.append({"project_part": TOGETHER, **sums.to_dict()})
        tables.append(pd.DataFrame(rows).assign(scenario=scenario))
    table = pd.concat(tables, ignore_index=True).fillna({"project": ""})
    years = ["first_year", "last_year"]
    return table[["scenario", "project_part", "project", *AMOUNTS, *years]].astype(
        dict.fromkeys(years, "Int64")
    )


def _row(part: str, project: Project) -> dict[str, Any]:
    row = {"project_part": part, "project": project.name}
    if project.version is None:
        return row | {"impact_t_co2e": project.impact_t_co2e}
    period, amounts = project.version.job.period, project.version.summary.loc[0, AMOUNTS]
    return row | amounts.to_dict() | {"first_year": period[0], "last_year": period[-1]}


def _counted_twice(projects: list[Version]) -> Array:
    """The AMOUNTS on ground that another project has too, and takes or affects more."""
    pieces = pd.concat(
        [_amounts(one).assign(project=number) for number, one in enumerate(projects)]
    )
    pieces = pieces.sort_values(["taken", "rank"], ascending=False, kind="stable")
    shapes, project = pieces["shape"].to_numpy(), pieces["project"].to_numpy()
    one, other, area_m2 = overlay.shared_areas(shapes, shapes)
    gives_way = (project[one] != project[other]) & (other < one) & (area_m2 >= overlay.SLIVER_M2)
    one, other, twice = one[gives_way], other[gives_way], np.zeros(len(AMOUNTS))
    for row in np.unique(one):
        common = shapes[row].intersection(shapely.union_all(shapes[other[one == row]]))
        twice += pieces[AMOUNTS].iloc[row].to_numpy(float) * common.area / shapes[row].area
    return twice


def _amounts(version: Version) -> pd.DataFrame:
    """Each row's AMOUNTS and shape, and a `rank` by which the higher of two counts."""
    rows = version.pieces
    first, _ = hectare.stages(rows, version.job.period, version.setup.factors)
    is_felled = rows["land_use"].isin([FOREST, CLEARCUT]) & (first.change != KEPT)
    return rows[["shape", "taken", "net_t_co2e", "impact_t_co2e"]].assign(
        area_ha=rows["area_ha"] * rows["taken"],
        deforested_area_ha=rows["area_ha"] * is_felled,
        rank=(rows["impact_t_co2e"] / rows["area_ha"]).round(6),
    )


def layer(own: Version, projects: list[Project]) -> ResultLayer | None:
    """The footprint of each neighbour that has one."""
    mapped = {one.name: one.version.in_crs(own.crs).footprint() for one in projects if one.version}
    if not mapped:
        return None
    shapes = polygons_only(np.array(list(mapped.values())))
    part = layer_part(pd.DataFrame({"project": list(mapped)}), shapes)
    return ResultLayer([part], own.crs, label_by="project")
