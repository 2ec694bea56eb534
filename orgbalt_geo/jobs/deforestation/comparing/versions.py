"""A finished run of any release, as far as it is needed to compare it with another."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from shapely import Geometry

from orgbalt_geo import __version__
from orgbalt_geo.common.classes import CLEARCUT, FOREST
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.common.problems import Findings, InputRead
from orgbalt_geo.inputs import provenance
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.jobs.deforestation.treatments import SHARED_WORKS, TURBINE, UNNAMED, Treatment
from orgbalt_geo.jobs.deforestation.turbine_ids import SHARED
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.outputs.explanation import stored
from orgbalt_geo.outputs.folder import checksum
from orgbalt_geo.outputs.outcome import Outcome
from orgbalt_geo.spatial import coordinate_systems, repair

TOTALS = ["impact_t_co2e", "net_t_co2e"]
LAYERS = ("pieces", "turbines", "uncovered", "drainage")


class Version(NamedTuple):
    name: str  # of its folder or pack
    job: DeforestationJob
    setup: ModelSetup
    description: Mapping[str, Any]  # `package_version`, `inputs` and `finished`, as in run.json
    crs: CRS
    summary: pd.DataFrame  # by scenario
    # These three have the column `shape`.
    pieces: pd.DataFrame  # under and beside the works, a row for each piece and turbine
    turbines: pd.DataFrame  # each one's totals and ground
    uncovered: pd.DataFrame

    def in_crs(self, crs: CRS) -> "Version":
        def moved(table: pd.DataFrame) -> pd.DataFrame:
            shapes = coordinate_systems.reproject(table["shape"].to_numpy(), self.crs, crs)
            return table.assign(shape=repair.repaired(shapes)[0])

        if crs == self.crs:
            return self
        tables = {name: moved(getattr(self, name)) for name in ("pieces", "turbines", "uncovered")}
        return self._replace(crs=crs, **tables)

    def of_scenario(self, name: str) -> "Version":
        """The same with only this scenario's rows."""
        tables = {key: getattr(self, key) for key in ("summary", "pieces", "turbines", "uncovered")}
        chosen = {key: rows[rows["scenario"] == name] for key, rows in tables.items()}
        return self._replace(**{key: rows.reset_index(drop=True) for key, rows in chosen.items()})

    def footprint(self) -> Geometry:
        """All the ground that it takes, apart from skipped stands under shared works."""
        taken = self.pieces.loc[self.pieces["taken"], "shape"]
        return shapely.union_all([*taken, *self.turbines["shape"], *self.uncovered["shape"]])


def upgraded(trace: pd.DataFrame, job: DeforestationJob) -> pd.DataFrame:
    """A trace with the columns that earlier releases lacked, as they would have filled them."""
    trace = trace.rename(columns={"cleared": "taken"})
    if "kind" not in trace:
        has_turbines = (trace["turbine"] != SHARED).groupby(trace["scenario"]).transform("any")
        shared = np.where(has_turbines, SHARED_WORKS, UNNAMED)
        trace["kind"] = np.where(trace["turbine"] != SHARED, TURBINE, shared)
    usual = Treatment(UNNAMED)._asdict() | {
        "replanted_share": job.afforestation.share,
        "peat_depth_m": np.nan,
        "peat_depth_from": "",
        "assumed": False,
        "is_offset": False,
        "offset_t_co2e": 0.0,
    }
    return trace.assign(**{name: one for name, one in usual.items() if name not in trace})


def read(path: Path, role: str, scratch: Path) -> tuple[Version, Findings]:
    """The run in a result folder or a pack, and the record that it was read in this role."""
    run = stored.open_results(path, scratch)
    if (kind := run.description["job"]["job"]) != "deforestation":
        raise InputError(
            tr(
                "{file}: holds the results of a {kind} job. Only those of works, which is the job "
                "deforestation, can be compared.",
                file=path,
                kind=kind,
            )
        )
    job, setup = run.reopened(DeforestationJob)
    names = LAYERS if job.drainage_distance_m else LAYERS[:-1]
    layers = {name: run.layer(name) for name in names}
    summary, trace = run.table("summary", texts=["scenario"]), run.trace()
    version = _version(path.name, job, setup, run.description, summary, trace, layers)
    details = {"file": path.name, "features_sha256": checksum(run.folder / "summary.csv")}
    return version, Findings(inputs=(InputRead(role, dict(details)),))


def of_outcome(outcome: Outcome, job: DeforestationJob, setup: ModelSetup) -> Version:
    """The run that is being made."""
    description = provenance.described(outcome.findings, outcome.crs)
    description |= {"package_version": __version__, "finished": ""}
    layers = {name: outcome.layers[name].frame() for name in LAYERS if name in outcome.layers}
    trace = outcome.trace.frame() if outcome.trace else pd.DataFrame()
    return _version(job.name, job, setup, description, outcome.tables["summary"], trace, layers)


def _version(
    name: str,
    job: DeforestationJob,
    setup: ModelSetup,
    description: Mapping[str, Any],
    summary: pd.DataFrame,
    trace: pd.DataFrame,
    layers: Mapping[str, pd.DataFrame],
) -> Version:
    """The layers `pieces` and `drainage` have the shapes of the trace's rows, in their order."""
    crs = layers["pieces"].crs
    layers = {
        key: _with_impact(pd.DataFrame(rows).rename(columns={"geometry": "shape"}))
        for key, rows in layers.items()
    }
    trace = upgraded(trace, job)
    trace = trace[~trace["is_offset"]].sort_values("taken", ascending=False, kind="stable")
    drawn = pd.concat([layers[key] for key in ("pieces", "drainage") if key in layers])
    is_whole = drawn["stand_id"].tolist() == trace["stand_id"].tolist()
    if not is_whole or not _adds_up(trace, summary):
        raise InputError(
            tr(
                "{file}: its results.gpkg or summary.csv has been edited, so it can't be compared. "
                "Use a copy that has not, or run that version again.",
                file=name,
            )
        )
    trace["shape"] = np.asarray(drawn["shape"], object)
    if "impact_t_co2e" not in trace:
        trace["impact_t_co2e"] = drawn["impact_t_co2e"].to_numpy()
        trace["impact_t_co2e"] = trace["impact_t_co2e"].fillna(trace["net_t_co2e"])
    summary = _with_impact(summary)
    if "deforested_area_ha" not in summary:
        is_felled = trace["taken"] & trace["land_use"].isin([FOREST, CLEARCUT])
        felled_ha = (trace["area_ha"] * is_felled).groupby(trace["scenario"]).sum()
        summary = summary.assign(deforested_area_ha=summary["scenario"].map(felled_ha))
    turbines = layers["turbines"][layers["turbines"]["turbine"] != SHARED]
    pieces = trace.reset_index(drop=True)
    return Version(
        name, job, setup, description, crs, summary, pieces, turbines, layers["uncovered"]
    )


def _with_impact(table: pd.DataFrame) -> pd.DataFrame:
    """Release 0.1 gave the net and the forgone sink, but not their sum."""
    if "impact_t_co2e" in table or "forgone_sink_t_co2e" not in table:
        return table
    return table.assign(impact_t_co2e=table["net_t_co2e"] + table["forgone_sink_t_co2e"])


def _adds_up(trace: pd.DataFrame, summary: pd.DataFrame) -> bool:
    """Whether the summary is that of these pieces."""
    if "net_t_co2e" not in summary or summary["net_t_co2e"].dtype.kind not in "fi":
        return False
    sums = trace.groupby("scenario")["net_t_co2e"].sum().reindex(summary["scenario"])
    return bool(np.allclose(sums, summary["net_t_co2e"], rtol=1e-9, atol=1e-4))
