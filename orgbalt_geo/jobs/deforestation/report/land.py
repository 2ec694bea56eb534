"""The land and the forest that are cleared."""

import pandas as pd

from orgbalt_geo.common.classes import SPECIES
from orgbalt_geo.common.i18n import gettext_noop, tr, trn
from orgbalt_geo.jobs.deforestation.report.scenarios import (
    Run,
    Scenario,
    each,
    hectares,
)
from orgbalt_geo.outputs.report.document import Document

SPECIES_ORDER = {name: number for number, name in enumerate(SPECIES)}
FOREST_COLUMNS = (
    *("area_ha", "mean_age_years", "mean_height_m", "mean_diameter_cm", "mean_site_index"),
    *("volume_m3", "increment_m3_yr"),
)


def write(doc: Document, run: Run) -> None:
    doc.heading(tr("The land to be cleared"))
    for one in each(run):
        _land(doc, one)
        if len(forest := one.rows("forest")):
            _forest(doc, one, forest.iloc[0])
    doc.say(tr("The second annex lists every affected stand."))


def _land(doc: Document, one: Scenario) -> None:
    categories, totals = one.rows("land_categories"), one.totals
    wooded_ha = categories.loc[categories["land_use"].isin(["forest", "clearcut"]), "area_ha"].sum()
    if one.has_forest:
        text = gettext_noop(
            "Of the {area} ha in scenario {name}, {forest} ha ({share}) is forest, clear-cuts "
            "included."
        )
    else:
        text = gettext_noop("None of the {area} ha in scenario {name} is forest.")
    doc.say(
        tr(
            text,
            area=hectares(doc, totals["area_ha"]),
            name=one.name,
            forest=hectares(doc, wooded_ha),
            share=doc.percent(wooded_ha / totals["area_ha"]),
        )
    )
    if totals["organic_area_ha"]:
        doc.add(
            tr(
                "Organic soil covers {area} ha ({share}).",
                area=hectares(doc, totals["organic_area_ha"]),
                share=doc.percent(totals["organic_area_ha"] / totals["area_ha"]),
            )
        )
    else:
        doc.add(tr("All of it is on mineral soil."))
    title = tr("Area by land category") + one.suffix
    doc.table("land_categories", title, categories, total=True)


def _forest(doc: Document, one: Scenario, forest: pd.Series) -> None:
    species = one.rows("species")
    stocked = species[species["volume_m3"] > 0]
    if stocked.empty:
        return
    main = stocked.loc[stocked["area_ha"].idxmax()]
    doc.say(
        tr(
            "The commonest dominant species is {species}, on {area} ha. The stands' mean age is "
            "{age}, and they hold {volume} m³ of wood, or {per_ha} m³ per hectare of forest. They "
            "now grow by {increment} m³ a year.",
            species=doc.word("species", main["species"]).lower(),
            area=hectares(doc, main["area_ha"]),
            age=trn("{n} year", "{n} years", round(forest["mean_age_years"])),
            volume=doc.number(forest["volume_m3"], 0),
            per_ha=doc.number(forest["volume_m3"] / forest["area_ha"], 0),
            increment=doc.number(forest["increment_m3_yr"], 1),
        )
    )
    title = tr("The forest by dominant species") + one.suffix
    in_order = species.sort_values("species", key=lambda names: names.map(SPECIES_ORDER))
    doc.table("species", title, in_order, ["species", *FOREST_COLUMNS], total=forest.to_dict())
