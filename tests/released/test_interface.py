"""The commands, job keys and Python names of every release are all still there."""

import inspect
import re
from functools import reduce

import pytest

import orgbalt_geo
from tests.support import refusal


def help_words(cli, command):
    shown = cli(*command.split()[1:], "--help")
    assert shown.status == 0, shown.err
    without_colour = re.sub(r"\x1b\[[0-9;]*m", "", shown.out)
    return re.findall(r"[\w.-]+", without_colour)


def test_every_command_keeps_its_arguments_and_flags(cli, monkeypatch, release):
    monkeypatch.setenv("COLUMNS", "200")  # a narrow terminal cuts long flags short
    for command, released in release.interface["commands"].items():
        words = help_words(cli, command)

        assert set(released["flags"]) <= set(words), command
        in_capitals = [word.upper() for word in words]
        places = [in_capitals.index(argument) for argument in released["arguments"]]
        assert places == sorted(places), command


def test_every_job_key_is_accepted(release):
    for kind, every_key in release.interface["job_keys"].items():
        assert orgbalt_geo.load_job(every_key).job == kind
        # Loading proves something only as long as an unknown key is refused.
        assert "no_such_key" in refusal(orgbalt_geo.load_job, every_key | {"no_such_key": 1})


def test_the_python_names_are_still_public(release):
    for name in release.interface["python"]["names"]:
        assert name in orgbalt_geo.__all__
        assert hasattr(orgbalt_geo, name)


@pytest.mark.parametrize("name", ["run", "load_job", "InputError", "Results.layer"])
def test_a_function_keeps_its_parameters(release, name):
    released = release.interface["python"]["parameters"][name]
    function = reduce(getattr, name.split("."), orgbalt_geo)
    parameters = dict(inspect.signature(function).parameters)
    parameters.pop("self", None)
    signature = inspect.Signature(list(parameters.values()))

    # Each argument is its own name, to show where it lands.
    by_name = {key: key for key in released["positional"] + released["keyword_only"]}
    keywords = {key: key for key in released["keyword_only"]}
    assert signature.bind(**by_name).arguments == by_name
    assert signature.bind(*released["positional"], **keywords).arguments == by_name
    for key, default in released["defaults"].items():
        assert parameters[key].default == default


def test_results_keep_their_attributes(release):
    job = orgbalt_geo.load_job(release.project / "gain_loss.yaml")
    results = orgbalt_geo.run(job)

    assert isinstance(results, orgbalt_geo.Results)
    for name in release.interface["python"]["results_attributes"]:
        assert hasattr(results, name)
    assert results.summary.equals(results.tables["summary"])
    assert "net_t_c" in results.layer("strata")


def test_an_input_error_keeps_its_problems():
    assert orgbalt_geo.InputError("A message", problems="A table").problems == "A table"
