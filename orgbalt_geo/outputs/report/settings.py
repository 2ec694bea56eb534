"""The last annex of every report: the job's settings in words, and how to repeat the run."""

from collections.abc import Mapping

import pandas as pd

from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report.document import Document

# A key inside a section is written as "section.key".
SHARED_LABELS = {
    "start_year": gettext_noop("First year"),
    "years": gettext_noop("Length of the period, years"),
    "inventory_year": gettext_noop("Year of the inventory"),
    "parameters": gettext_noop("Parameter set"),
    "gwp": gettext_noop("Global warming potentials (IPCC report)"),
    "climate_zone": gettext_noop("Climate zone for IPCC's factors"),
    "living_biomass": gettext_noop("Living trees are counted by"),
    "organic_soil": gettext_noop("Organic soil whose emission today is counted"),
    "burn_residues": gettext_noop("Logging residues are collected for fuel"),
    "on_invalid": gettext_noop("Stands with errors"),
    "uncertainty.draws": gettext_noop("Number of random simulations"),
    "uncertainty.seed": gettext_noop("Seed of the random numbers"),
    "uncertainty.only": gettext_noop("The only factors that vary"),
}
FROM_PARAMETERS = {"parameters": "name", "gwp": "gwp"}
SHARED_VALUES = {
    "True": gettext_noop("Yes"),
    "False": gettext_noop("No"),
    "temperate": gettext_noop("Temperate"),
    "boreal": gettext_noop("Boreal"),
    "gain_loss": gettext_noop("Gains less losses"),
    "stock_difference": gettext_noop("The change in their stock"),
    "all": gettext_noop("All of it"),
    "drained_minus_wet": gettext_noop("Drained soil, less what it would emit if wet"),
    "stop": gettext_noop("They stop the run"),
    "skip": gettext_noop("They are left out"),
}


def annex(
    doc: Document,
    run: FinishedRun[Job],
    labels: Mapping[str, str] = {},
    values: Mapping[str, str] = {},
) -> None:
    """`labels` name the job's own keys that bear on the figures, and `values` their keywords."""
    about = run.description
    job = about["job"] | {key: about["parameters"][own] for key, own in FROM_PARAMETERS.items()}
    if "stands" not in job:
        job["gwp"] = about["job"].get("gwp")
    rows = []
    for key, label in {**SHARED_LABELS, **labels}.items():
        section, _, inner = key.partition(".")
        value = (job.get(section) or {}).get(inner) if inner else job.get(section)
        if value not in (None, "", [], {}):
            rows.append((tr(label), in_words(doc, value, {**SHARED_VALUES, **values})))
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


def in_words(doc: Document, value: object, keywords: Mapping[str, str]) -> str:
    if isinstance(value, dict):
        pairs = [(doc.label(str(key)), in_words(doc, one, keywords)) for key, one in value.items()]
        return "; ".join(f"{key}: {one}" for key, one in pairs if one)
    if isinstance(value, list):
        return ", ".join(in_words(doc, one, keywords) for one in value)
    if isinstance(value, float):
        return doc.exact(value)
    if str(value) in keywords:
        return tr(keywords[str(value)])
    return doc.word("species", value)  # any class of ours, or else as it was typed
