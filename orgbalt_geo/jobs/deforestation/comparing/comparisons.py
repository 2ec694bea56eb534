"""The other runs that a job names, and what comparing with them adds to its results."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from orgbalt_geo.common.i18n import current_language, tr
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.jobs.deforestation.comparing import changes, neighbours, versions
from orgbalt_geo.jobs.deforestation.keys import DeforestationJob
from orgbalt_geo.landscape.opening import ModelSetup
from orgbalt_geo.outputs import catalogue, terminal
from orgbalt_geo.outputs.outcome import Outcome
from orgbalt_geo.outputs.terminal import Tables


class OtherRuns(NamedTuple):
    previous: versions.Version | None
    neighbours: list[neighbours.Project]
    findings: Findings


def read(job: DeforestationJob, scratch: Path) -> OtherRuns:
    previous, found = None, Findings()
    if job.previous:
        previous, found = versions.read(job.previous, "previous", scratch)
    projects, of_neighbours = neighbours.read(job, scratch)
    return OtherRuns(previous, projects, found + of_neighbours)


def with_comparisons(
    outcome: Outcome, others: OtherRuns, job: DeforestationJob, setup: ModelSetup
) -> Outcome:
    """The outcome with the changes since the previous version, and the sum with its neighbours."""
    if not (others.previous or others.neighbours):
        return outcome
    own = versions.of_outcome(outcome, job, setup)
    tables, layers = dict(outcome.tables), dict(outcome.layers)
    if others.previous:
        tables |= changes.tables(others.previous, own)
        layers["previous"] = changes.layer(others.previous, own)
    if others.neighbours:
        tables["cumulative"] = neighbours.table(own, others.neighbours)
        if layer := neighbours.layer(own, others.neighbours):
            layers["neighbours"] = layer
    found = outcome.findings + others.findings + neighbours.differences(own, others.neighbours)
    return replace(outcome, tables=tables, layers=layers, findings=found)


def show(tables: Tables) -> None:
    """Print the comparisons that a run has."""
    if "changes" in tables:
        changes.show(tables)
    if "cumulative" in tables:
        rows = tables["cumulative"]
        parts = rows["project_part"].map(catalogue.class_names(current_language()))
        rows = rows.assign(
            project=rows["project"].where(rows["project_part"] == neighbours.NEIGHBOUR, parts)
        )
        title = tr("Together with the neighbours:")
        terminal.titled(title, rows, ["scenario", "project"], neighbours.AMOUNTS)
