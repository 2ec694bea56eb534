"""One stand from its inputs to its total. The job shows the calculation of each piece."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from orgbalt_geo import __version__, pieces
from orgbalt_geo.common import text
from orgbalt_geo.common.arrays import Array
from orgbalt_geo.common.classes import UNKNOWN
from orgbalt_geo.common.i18n import current_language, format_number, gettext_noop, tr
from orgbalt_geo.inputs.stands import estimates
from orgbalt_geo.inputs.stands.inventory_years import YEARS_GROWN
from orgbalt_geo.model import biomass
from orgbalt_geo.model.forest import COMPONENTS, SUBSTITUTION
from orgbalt_geo.outputs import terminal
from orgbalt_geo.outputs.explanation.citations import Citations
from orgbalt_geo.outputs.explanation.stored import StoredRun
from orgbalt_geo.outputs.terminal import heading, say

CLASSES = (
    *("land_use", "management", "species", "site_index"),
    *("soil", "water", "nutrients", "harvest"),
)
EQUATIONS = {
    "living_trees": "[167], [236]",
    "ground_vegetation": "[117], [284]",
    "dead_wood": "[169]-[173]",
    "litter": "[237]",
    "wood_products": "[183]-[203]",
    "mineral_soil": "",
    "plant_input": "[118], [102]",
    "soil_co2": "[177]",
    "soil_doc": gettext_noop("2022 eq. 14"),
    "soil_ch4": "[175], [179]",
    "ditch_ch4": "[174], [178]",
    "soil_n2o": "[176], [180]",
    "substitution": "[204]-[235]",
}
ELEMENT_HEADINGS = {
    "given_as": gettext_noop("Given as"),
    "species": gettext_noop("Species"),
    "age": gettext_noop("Age"),
    "height_m": "H, m",
    "diameter_cm": "D, cm",
    "basal_area_m2_ha": "G, m2/ha",
    "trees_ha": gettext_noop("Trees/ha"),
    "above": gettext_noop("Above, t C/ha"),
    "below": gettext_noop("Below, t C/ha"),
}


def show_pieces(
    stored: StoredRun,
    cite: Citations,
    table: pd.DataFrame,
    show_piece: Callable[[pd.DataFrame], float],
    place: Callable[[pd.Series], str] = lambda _: "",
) -> float:
    """Print a stand's input and pieces, and return the sum of what `show_piece` gives, t CO2e."""
    name = stored.description["parameters"]["name"]
    say(
        tr(
            "Stand {stand_id}, parameters {name}, {years} years",
            stand_id=table["stand_id"][0],
            name=name,
            years=cite.job.years,
        )
    )
    if (count := table["stand_key"].nunique()) > 1:
        say(tr("{count} stands have this id. Each is shown, and the total is of all.", count=count))
    total = 0.0
    for _, rows in table.groupby("stand_key"):
        _input(cite, rows.iloc[0])
        for number, row in rows.iterrows():
            heading(
                tr(
                    "Piece {number} of {count}: {area_ha:.4f} ha{place}",
                    number=number + 1,
                    count=len(table),
                    area_ha=row["area_ha"],
                    place=place(row),
                )
            )
            piece = table.loc[[number]].reset_index(drop=True)
            _classes(piece)
            _growth_to_start(row, cite.job.start_year)
            total += show_piece(piece)
    heading(tr("Total"))
    return total


def show_stored(rows: pd.DataFrame, column: str, where: str = "") -> None:
    """Print the total that the results have in this column."""
    total, area_ha = rows[column].sum(), rows["area_ha"].sum()
    say(
        tr(
            "In the results{where}: {column} = {total:,.3f} on {area_ha:.4f} ha",
            where=where,
            column=column_name(column),
            total=total,
            area_ha=area_ha,
        )
    )


def show_agreement(stored: StoredRun, recalculated: float, in_results: float) -> None:
    """Print whether the total is the same when it is recalculated."""
    if np.isclose(recalculated, in_results, rtol=1e-9, atol=1e-6):
        say(tr("Worked again here, it is the same."))
    else:
        say(
            tr(
                "Worked again here, the sum is {recalculated:,.3f}, which DIFFERS. The run was "
                "made by version {package_version}, and this is {version}.",
                recalculated=recalculated,
                package_version=stored.description["package_version"],
                version=__version__,
            )
        )


def show_components(columns: Mapping[str, Array], equations: bool = True) -> None:
    """A row for each component that is not zero, and their sum without substitution."""
    values = np.array(list(columns.values())).T
    rows = [
        [
            terminal.word("component", name),
            tr(EQUATIONS[name]) if equations else "",
            *(format_number(value + 0.0, ",.4f") for value in row),
        ]
        for name, row in zip(COMPONENTS, values, strict=True)
        if row.any()
    ]
    sums = values[:SUBSTITUTION].sum(axis=0)
    rows.append(
        [tr("sum, without substitution"), "", *(format_number(value, ",.4f") for value in sums)]
    )
    say()
    terminal.table([tr("Component"), tr("Equation") if equations else "", *columns], rows, left=2)


def _input(cite: Citations, stand: pd.Series) -> None:
    heading(tr("Input: {file}, row {row}", file=stand["file"], row=stand["row"]))
    for name in ("land_category", "site_type", "tree_carbon_t_ha", "dead_wood_carbon_t_ha"):
        if text.label(stand[name]):
            say(f"{column_name(name)}: {terminal.word(name, stand[name])}")
    if stand["site_type"]:
        types = cite.tables["site_types"]
        code = types.index[types["abbreviation"] == stand["site_type"]][0]
        cite.row("site_types", code, columns=["name", "soil", "water", "nutrients"])
    elements = pd.DataFrame(list(stand["elements"]))
    if elements.empty:
        say(tr("No trees are listed."))
        return
    _elements(cite, elements)
    if stand.get(YEARS_GROWN, 0):
        return  # its stock is no longer that of these trees
    scaled = tr(", scaled to the measured stock") if text.label(stand["tree_carbon_t_ha"]) else ""
    say(
        tr(
            "The stand has {above_t_c_ha:.3f} t C/ha above ground and {below_t_c_ha:.3f} "
            "below{scaled}, and {volume_m3_ha:.1f} m3/ha.",
            above_t_c_ha=stand["above_t_c_ha"],
            below_t_c_ha=stand["below_t_c_ha"],
            scaled=scaled,
            volume_m3_ha=stand["volume_m3_ha"],
        )
    )


def _growth_to_start(piece: pd.Series, start_year: int) -> None:
    if years := int(piece.get(YEARS_GROWN, 0)):  # older result folders lack the column
        say(
            tr(
                "Grown with no felling from the inventory of {inventory_year} to {start_year}, it "
                "has age {age}, H {height_m:.1f} m, D {diameter_cm:.1f} cm, G "
                "{basal_area_m2_ha:.1f} m2/ha, {volume_m3_ha:.1f} m3/ha, and {above_t_c_ha:.3f} t "
                "C/ha above ground and {below_t_c_ha:.3f} below.",
                inventory_year=start_year - years,
                start_year=start_year,
                age=piece["age"],
                height_m=piece["height_m"],
                diameter_cm=piece["diameter_cm"],
                basal_area_m2_ha=piece["basal_area_m2_ha"],
                volume_m3_ha=piece["volume_m3_ha"],
                above_t_c_ha=piece["above_t_c_ha"],
                below_t_c_ha=piece["below_t_c_ha"],
            )
        )


def _elements(cite: Citations, elements: pd.DataFrame) -> None:
    carbon = biomass.tree_carbon_t_ha(
        cite.factors.species.allometry[:, :, elements["species"]],
        elements["height_m"].to_numpy(),
        elements["diameter_cm"].to_numpy(),
        elements["trees_ha"].to_numpy(),
        cite.factors.constants["wood_carbon_share"],
    )
    shown = elements.assign(
        species=pieces.named(elements, "species"),
        above=carbon[biomass.ABOVE],
        below=carbon[biomass.BELOW],
    )
    in_words = [terminal.word("species", name) for name in shown["species"]]
    rows = [
        [format_number(value, ".6g") if isinstance(value, float) else value for value in row]
        for row in shown.assign(species=in_words)[list(ELEMENT_HEADINGS)]
        .round(3)
        .itertuples(index=False)
    ]
    terminal.table(list(map(tr, ELEMENT_HEADINGS.values())), rows, left=2)
    say(
        tr(
            "\nCarbon = k exp(a + b D/(D + m) + c H + d ln H + e ln D) x trees / 1000 x carbon "
            "share: [136]-[154]"
        )
    )
    for species in shown["species"].unique():
        for part in ("above", "below"):
            cite.row("biomass", species, part)
    cite.row("constants", "wood_carbon_share")


def _classes(piece: pd.DataFrame) -> None:
    row = piece.iloc[0]
    known = [_class(name, pieces.named(piece, name)[0]) for name in CLASSES if row[name] != UNKNOWN]
    say(tr("Classes: {classes}", classes=", ".join(known)))
    if row["site_layers"]:
        say(tr("From site layers: {site_layers}", site_layers=row["site_layers"].rstrip("; ")))
    for bit, note in estimates.NOTES.items():
        if row["estimated"] & bit:
            say(tr("Estimated: {note}.", note=tr(note)))


def _class(column: str, value: str) -> str:
    return tr("{column} {value}", column=column_name(column), value=terminal.word(column, value))


def column_name(name: str) -> str:
    """A column's name as `explain` shows it: in English as in the files, or else its heading."""
    return name if current_language() == "en" else terminal.column_heading(name)
