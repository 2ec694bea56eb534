"""A kind of job needs only a `JobKind` and its line in the table of jobs."""

from typing import Literal

import numpy as np
import pandas as pd

from orgbalt_geo import jobs
from orgbalt_geo.common.problems import Findings
from orgbalt_geo.inputs import parameter_sets
from orgbalt_geo.jobs.kind import JobKind
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.outcome import Annual, Outcome, ResultLayer, layer_part
from orgbalt_geo.outputs.report import frame
from tests.support import write_job


class BonfireJob(Job):
    job: Literal["bonfire"]
    carbon_t: float


def run(job, engine):
    summary = pd.DataFrame({"group": ["all"], "net_t_co2e": [job.carbon_t * 44 / 12]})
    years = range(job.start_year, job.start_year + 1)
    emitted = np.reshape(summary["net_t_co2e"].to_numpy(), (1, 1, 1))
    return Outcome(
        tables={"summary": summary},
        annual=Annual(summary[["group"]], years, [("land", "dead_wood")], emitted),
        layers={"fires": ResultLayer([layer_part(summary)])},
        findings=Findings(),
        crs=None,
        parameters=parameter_sets.load(job.parameters),
        tables_used=(),
    )


def report(finished):
    doc = frame.begin(finished, "A bonfire")
    doc.heading("Summary")
    doc.table("summary", "The fire", finished.tables["summary"])
    frame.end(doc, finished, cited=[])
    return doc


BONFIRE = JobKind(
    keys=BonfireJob,
    run=run,
    printout=lambda tables: terminal.frame(tables["summary"], ["group"], ["net_t_co2e"]),
    report=report,
    explain=lambda stored, name: terminal.say(f"{name} burnt"),
)


def test_every_command_works_on_a_new_kind_of_job(cli, monkeypatch, tmp_path):
    monkeypatch.setitem(jobs.KINDS, "bonfire", BONFIRE)
    job, out = write_job(tmp_path, job="bonfire", carbon_t=120, report=True), tmp_path / "out"
    assert cli("check", job).status == 0
    assert "440" in cli("run", job, "--out", out).out
    assert "The fire" in (out / "report.html").read_text(encoding="utf-8")
    assert cli("explain", out, "all").out == "all burnt\n"
