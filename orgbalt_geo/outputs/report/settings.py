"""The last annex of every report: the job's settings in words, and how to repeat the run."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

import pandas as pd

from orgbalt_geo.common.i18n import number_marks, tr
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.keys.values import Key, Section, key_of, sections_in
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report.document import Document

PERIOD_KEYS = ("start_year", "years", "inventory_year")  # these are listed first


def annex(doc: Document, run: FinishedRun[Job], unused: Collection[str] = ()) -> None:
    """Lists every key that has a label and a value, apart from the sections that are `unused`."""
    about = run.description
    job = about["job"] | {"parameters": about["parameters"]["name"]}
    if "stands" in job:
        job["gwp"] = about["parameters"]["gwp"]
    names = sorted(type(run.job).model_fields, key=lambda name: name not in PERIOD_KEYS)
    rows = [
        (_label(doc, key), in_words(doc, value, key.value_labels))
        for name in names
        if name not in unused
        for key, value in _with_inner_keys(run.job, name, job[name])
        if key.label and value not in (None, "", [], {})
    ]
    for name, value in job["overrides"].items():
        label = tr("Parameter {name}, set by the user", name=name)
        rows.append((label, in_words(doc, value, {})))

    doc.annex(tr("Settings and provenance"))
    doc.say(
        tr(
            "The calculation was made with the program orgbalt-geo {version}. The file run.json "
            "holds the whole job and a checksum of the data used, and the folder parameters holds "
            "every parameter with its unit and source. With the same files and settings, a run "
            "gives the same figures.",
            version=about["package_version"],
        )
    )
    header = [tr("Setting"), doc.label("value")]
    doc.plain_table("settings", tr("Settings of the job"), pd.DataFrame(rows, columns=header))
    for move in about["crs_operations"]:
        if move["operation"] != "none":
            doc.say(
                tr(
                    "The file {layer} was converted from {old} to {new}.",
                    layer=move["layer"],
                    old=move["from"],
                    new=move["to"],
                ),
                "small",
            )
    doc.say(
        tr(
            "The program makes the sentences of this report from its results. Their wording and "
            "its translations were written by a language model, so the author should read them "
            "before signing."
        ),
        "small",
    )


def change_in_words(
    doc: Document, job: type[Job], name: str, *values: str
) -> tuple[str, list[str]]:
    """The label of a key such as peat.depth_m, and these values of it as typed, in words."""
    section: type[Section] = job
    *outer, inner = name.split(".")
    for one in outer:
        section = next(sections_in(section.model_fields[one].annotation))
    key = key_of(section, inner)
    labels = {typed.lower(): label for typed, label in key.value_labels.items()}
    marks = number_marks(doc.language)
    words = [tr(labels[one]) if one in labels else one.translate(marks) or "–" for one in values]
    return _label(doc, key), words


def _with_inner_keys(job: Job, name: str, value: Any) -> Iterator[tuple[Key, object]]:
    """A key's declaration and its value in run.json, and then those of the keys within it."""
    yield key_of(type(job), name), value
    if isinstance(section := getattr(job, name), Section):
        for inner in type(section).model_fields:
            yield key_of(type(section), inner), value.get(inner)


def _label(doc: Document, key: Key) -> str:
    """The label with its unit, unless it names that itself, as "Years of planting" does."""
    if not key.unit or key.unit in key.label.lower().split():
        return tr(key.label)
    return f"{tr(key.label)}, {doc.unit(key.unit)}"


def in_words(doc: Document, value: object, value_labels: Mapping[str, str]) -> str:
    """A value of a job file in the reader's words."""
    if isinstance(value, dict):
        pairs = [
            (doc.label(str(key)), in_words(doc, one, value_labels)) for key, one in value.items()
        ]
        return "; ".join(f"{key}: {one}" for key, one in pairs if one)
    if isinstance(value, list):
        return ", ".join(in_words(doc, one, value_labels) for one in value)
    if isinstance(value, float):
        return doc.exact(value)
    if str(value) in value_labels:
        return tr(value_labels[str(value)])
    return doc.word("species", value)  # any class of ours, or else as it was typed
