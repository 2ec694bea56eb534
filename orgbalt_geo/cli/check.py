"""`check`: find the problems of a job, without writing results."""

from pathlib import Path

from orgbalt_geo import api
from orgbalt_geo.cli.run import default_out, leaving_problems
from orgbalt_geo.common.i18n import set_language, tr
from orgbalt_geo.common.problems import NOTE
from orgbalt_geo.job_file import load_job
from orgbalt_geo.outputs import problem_list, terminal
from orgbalt_geo.outputs.terminal import say


def check(job: Path, out: Path | None) -> None:
    out = out or default_out(job)
    with leaving_problems(out):
        loaded = load_job(job)
        set_language(loaded.language)
        found = api.check(loaded, workers=None, progress=True)
    say(tr("{file}: nothing stops this job from running.", file=job.name))
    terminal.found(found)
    faults = found[found["severity"] != NOTE]
    if (faults["stand_id"] != "").any():
        say(f"\n{problem_list.leave(out, faults)}")
