"""Tables of just those parameters that a run used, each with its source."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

import pandas as pd

from orgbalt_geo.common.classes import SITE_INDICES
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.keys.jobs import Job
from orgbalt_geo.outputs.outcome import FinishedRun
from orgbalt_geo.outputs.report.document import Document, typeset
from orgbalt_geo.parameters import edits
from orgbalt_geo.parameters.sets import ParameterSet

GASES = {
    "co2_t_ha_yr": gettext_noop("CO₂, t/ha/yr"),
    "doc_t_co2_ha_yr": gettext_noop("Dissolved carbon, t CO₂/ha/yr"),
    "ch4_kg_ha_yr": gettext_noop("CH₄, kg/ha/yr"),
    "ditch_ch4_kg_ha_yr": gettext_noop("CH₄ of ditches, kg/ha/yr"),
    "ditch_share": gettext_noop("Share of ditches"),
    "n2o_kg_ha_yr": gettext_noop("N₂O, kg/ha/yr"),
}
KEY_WORDS = {
    "part": gettext_noop("Part"),
    "land": gettext_noop("Land"),
    "any": gettext_noop("Any"),
    "above": gettext_noop("Above ground"),
    "below": gettext_noop("Below ground"),
}


def source(doc: Document, texts: Iterable[str]) -> str:
    """The sources of some parameters in the reader's words, each named once."""
    translated = (edits.translate_source(text, doc.language) for text in texts)
    parts = dict.fromkeys(part for text in translated for part in text.split("; "))
    return typeset("; ".join(parts))


def rows_of(
    doc: Document,
    parameters: ParameterSet,
    table: str,
    title: str,
    wanted: Collection[str | tuple[str, ...]],
    columns: Mapping[str, str] | Sequence[str],
) -> None:
    """The `wanted` rows of a table. A mapping gives each column's heading, in English."""
    rows = parameters.tables[table]
    rows = rows[rows.index.isin(list(wanted))]
    if rows.empty:
        return
    shown = {}
    for name, keys in rows.index.to_frame().drop(columns="zone", errors="ignore").items():
        heading = tr(KEY_WORDS[name]) if name in KEY_WORDS else doc.label(name)
        if name == "site_index":
            keys = [SITE_INDICES[int(index)] for index in keys]
        shown[heading] = [
            tr(KEY_WORDS[key]) if key in KEY_WORDS else doc.word("species", key) for key in keys
        ]
    for name in columns:
        heading = tr(columns[name]) if isinstance(columns, Mapping) else name
        shown[heading] = rows[name].to_numpy()
    footnote = tr("Source: {source}.", source=source(doc, rows["source"]))
    doc.plain_table(table, title, pd.DataFrame(shown), footnote)


def single_values(
    doc: Document, parameters: ParameterSet, title: str, labels: Mapping[str, str]
) -> None:
    """Add a table of constants. `labels` has each one's name, marked with `gettext_noop`."""
    rows = parameters.tables["constants"].loc[list(labels)]
    shown = {
        doc.label("parameter"): [tr(label) for label in labels.values()],
        doc.label("value"): rows["value"].to_numpy(),
        doc.label("unit"): [doc.unit(unit) for unit in rows["unit"]],
        doc.label("source"): [source(doc, [text]) for text in rows["source"]],
    }
    doc.plain_table("constants", title, pd.DataFrame(shown))


def warming(doc: Document, parameters: ParameterSet, report: str) -> None:
    """Go on with the last paragraph by naming the warming potentials."""
    ch4, n2o = parameters.tables["gwp"].loc[report, ["ch4", "n2o"]]
    doc.add(
        tr(
            "Methane and nitrous oxide are given as CO₂ equivalents with the 100-year warming "
            "potentials {ch4} and {n2o}, from the IPCC report {report}.",
            ch4=doc.exact(ch4),
            n2o=doc.exact(n2o),
            report=report,
        )
    )


def sources_of(doc: Document, run: FinishedRun[Job]) -> None:
    """For jobs that use whole tables: an annex with the source of each."""
    parameters = run.outcome.parameters
    rows = []
    for name in _tables_used(run):
        works = dict.fromkeys(_work(doc, text) for text in parameters.tables[name]["source"])
        rows.append((f"{name}.csv", "; ".join(works)))
    doc.annex(tr("Parameters and their sources"))
    doc.say(
        tr(
            "The parameter set is {name}. Every value, with its unit and source, is in the folder "
            "parameters beside this report.",
            name=parameters.name,
        )
    )
    table = pd.DataFrame(rows, columns=[doc.label("file"), doc.label("source")])
    doc.plain_table("sources", tr("Sources of the parameter tables"), table)


def _work(doc: Document, source: str) -> str:
    """The work without its table or page.

    A source in parts, as "Decay: ..." or that of a value set in the job, is given whole.
    """
    text = edits.translate_source(source, doc.language)
    has_parts = edits.BEFORE_THAT in source or re.search(r"(^|\. )(?!Assumption)\w+:", source)
    return text if has_parts else re.split(r"[,:;]", text)[0]


def _tables_used(run: FinishedRun[Job]) -> list[str]:
    """Of the tables that the job may use, those that its methods and options do use."""
    methods = run.outcome.parameters.tables["methods"]["value"]
    by_age = methods["vegetation"] == "age_and_basal_area"
    used = {
        "uncertainty": "uncertainty" in run.tables,
        "forest_soil": methods["soil_factors"] != "tier1",
        "polynomials": "polynomial" in methods.to_numpy(),
        "ground_plants": by_age,
        "tree_litter": by_age,
    }
    return [name for name in run.outcome.tables_used if used.get(name, True)]
