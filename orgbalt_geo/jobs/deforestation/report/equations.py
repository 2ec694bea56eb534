"""The annex with the equations, the coefficients that this run used, and a worked stand."""

from copy import deepcopy

import numpy as np
import pandas as pd

from orgbalt_geo import pieces
from orgbalt_geo.common.classes import (
    DRAINED,
    DRY,
    FOREST,
    MANAGEMENTS,
    MINERAL,
    NUTRIENTS,
    ORGANIC,
    RICH,
    SETTLEMENT,
    SITE_INDICES,
    SPECIES,
    UNKNOWN,
    WATERS,
)
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.jobs.deforestation.hectare import peat_t_co2_ha_per_m, stages
from orgbalt_geo.jobs.deforestation.report.scenarios import Run, tonnes
from orgbalt_geo.model import baseline, biomass, clearing, ledger, regimes, replanting, soil, uses
from orgbalt_geo.model.factors import Curve, Factors
from orgbalt_geo.model.forest import SUBSTITUTION
from orgbalt_geo.model.land import Land, built_in_series, standing_years, start_pools
from orgbalt_geo.model.units import CO2_PER_C
from orgbalt_geo.model.uses import BUILT_ON, KEPT, OPENED
from orgbalt_geo.model.vegetation import Vegetation
from orgbalt_geo.outputs.report import charts, coefficients
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.parameters.tier1 import tier1_key

MAX_AGES = 10
YEARS_BETWEEN_ROWS = 10  # of the worked stand
FOREST_CONSTANTS = {
    "wood_carbon_share": gettext_noop("Carbon in dry wood"),
    "forest_litter_t_c_ha": gettext_noop("Carbon in litter"),
    "forest_ground_vegetation_t_c_ha": gettext_noop("Carbon in ground plants"),
    "cleared_dead_wood_scale": gettext_noop("Scale on the tabled dead wood"),
    "max_relative_basal_area": gettext_noop("Largest basal area"),
    "max_mortality_share": gettext_noop("Largest mortality"),
    "equations_from_age_years": gettext_noop("Age from which the equations hold"),
}
MINERAL_CONSTANTS = {
    "mineral_soil_t_c_ha": gettext_noop("Carbon in mineral soil"),
    "mineral_soil_loss_share": gettext_noop("Share of it that is lost"),
}
ARABLE_CONSTANTS = {
    "mineral_soil_t_c_ha": gettext_noop("Carbon in mineral soil"),
    "arable_soil_loss_share": gettext_noop("Share of it that is lost under arable"),
    "arable_soil_loss_years": gettext_noop("Time over which that is lost"),
}
PEAT_CONSTANTS = {
    "settlement_co2_t_ha_yr": gettext_noop("CO₂ from built-on peat"),
    "settlement_ditch_ch4_kg_ha_yr": gettext_noop("CH₄ from its ditches"),
    "settlement_ditch_share": gettext_noop("Share of ditches"),
    "settlement_n2o_kg_ha_yr": gettext_noop("N₂O from built-on peat"),
}
PEAT_EQUATIONS = {  # the right side of each term of the ledger
    "peat_in_place": gettext_noop(
        "(balance under the works − balance today) × years that it lasts"
    ),
    "later_peat": gettext_noop(
        "(balance under the later use − balance today) × years that it lasts"
    ),
    "excavated_peat": gettext_noop("depth of peat dug × CO₂ for each metre of depth"),
    "digging_floor": gettext_noop("max(0, emission if undug − emission if dug)"),
    "drainage": gettext_noop("max(0, balance once drained − balance today) × years that it lasts"),
    "replanted_peat": gettext_noop(
        "sum over those years of (balance today − balance under the works) × share reinstated "
        "after the risk deduction"
    ),
    "forgone_soil": gettext_noop(
        "sum over those years of (balance today − balance under unfelled forest) × (1 − share "
        "replanted after the risk deduction)"
    ),
    "managed_soil": gettext_noop(
        "sum over those years of (balance under unfelled forest − balance under managed forest) × "
        "(1 − share replanted after the risk deduction)"
    ),
}
TIER1_GASES = {
    "co2_t_c_ha_yr": gettext_noop("CO₂, t C/ha/yr"),
    "doc_t_c_ha_yr": gettext_noop("Dissolved carbon, t C/ha/yr"),
    "ch4_kg_ha_yr": gettext_noop("CH₄, kg/ha/yr"),
    "ch4_kg_c_ha_yr": gettext_noop("CH₄, kg C/ha/yr"),
    "ditch_ch4_kg_ha_yr": gettext_noop("CH₄ of ditches, kg/ha/yr"),
    "n2o_kg_n_ha_yr": gettext_noop("N₂O, kg N/ha/yr"),
}


def write(doc: Document, run: Run) -> None:
    cleared, parameters = run.trace[run.stages[0].change != KEPT], run.outcome.parameters
    doc.annex(tr("Equations and coefficients"))
    doc.say(
        tr(
            "The figures are per hectare, and each piece's are multiplied by its area. Only the "
            "coefficients that this run used are listed."
        )
    )
    _totals(doc, run)
    labels = FOREST_CONSTANTS if run.has_forest else {}
    labels = labels | (MINERAL_CONSTANTS if run.has_change(BUILT_ON, MINERAL) else {})
    labels = labels | (ARABLE_CONSTANTS if run.ploughs else {})
    labels = labels | (PEAT_CONSTANTS if _has_built_peat(run) else {})
    doc.say(tr("Several stocks and factors are the same everywhere."))
    if labels:
        coefficients.single_values(doc, parameters, tr("Single values"), labels)
    taken = run.all_pieces[run.all_pieces["taken"]]
    managements = set(pieces.named(taken, "management"))
    for stage in stages(taken, run.job.period, run.factors):
        managements |= {MANAGEMENTS[code] for code in stage.land.management[stage.change == OPENED]}
    title = tr("Vegetation outside forest")
    columns = {"vegetation_t_c_ha": gettext_noop("Carbon, t C/ha")}
    coefficients.rows_of(doc, parameters, "open_land", title, managements, columns)
    if run.has_forest:
        _trees(doc, run, cleared)
        _growth(doc, run, pieces.to_land(cleared))
        _worked_stand(doc, run, cleared)
    if run.replants:
        _replanting(doc, run)
    _planted_forest(doc, run, taken)
    if len(peat := run.all_pieces[run.all_pieces["soil"] == ORGANIC]):
        _peat(doc, run, peat)


def _has_built_peat(run: Run) -> bool:
    """Whether any peat is built on, by the works or already."""
    is_built = (run.all_pieces["land_use"] == SETTLEMENT) & (run.all_pieces["soil"] == ORGANIC)
    return bool(is_built.any()) or run.has_change(BUILT_ON, ORGANIC)


def _planted_forest(doc: Document, run: Run, taken: pd.DataFrame) -> None:
    """What a hectare of each forest regime takes up, by works or offsets on open land."""
    names = dict.fromkeys(taken[["use", "later_use"]].to_numpy().ravel())
    mineral = soil.Sites(np.array([MINERAL]), np.array([DRY]), np.array([RICH]))
    running = {}
    for name in names:
        if isinstance(curve := uses.regime_of(name, run.factors), Curve):
            years = min(run.job.years, curve.known_years)
            t_co2e = regimes.planted(curve, mineral, run.factors, run.job.accounting, years)
            so_far = t_co2e[:, :SUBSTITUTION].sum(axis=(1, 2)).cumsum()
            running[doc.word("use", name)] = pd.Series(so_far, range(1, years + 1))
    if not running:
        return
    table = pd.DataFrame(running)
    is_shown = (table.index % YEARS_BETWEEN_ROWS == 0) | (table.index == len(table))
    doc.subheading(tr("Forest planted on open land"))
    doc.say(
        tr(
            "A planted hectare takes up carbon in its trees, ground plants, dead wood, litter and "
            "wood products. The vegetation that it replaces, its peat and any deduction for risk "
            "come on top of these figures."
        )
    )
    table = table[is_shown].reset_index(names=doc.heading_of("age_years"))
    doc.plain_table("planted_forest", tr("Removal since planting, t CO₂e/ha"), table, digits=0)


def _totals(doc: Document, run: Run) -> None:
    """An equation for each total of the balance, with every term that this run has."""
    parts: list[str] = []
    for total, terms in ledger.balance_steps().items():
        parts += [run.item_name(doc, term.name) for term in terms if run.has_term(term.name)]
        if parts and (run.has_forest or total == "impact"):
            _sum(doc, run.item_name(doc, total), parts)
            parts = [run.item_name(doc, total)]
    if run.has_term("forgone_soil"):
        parts = [run.item_name(doc, term.name) for term in ledger.terms_in("forgone_sink")]
        _sum(doc, doc.label("forgone_sink_t_co2e"), parts)
    doc.say(tr("A removal is negative, and a tonne of carbon is 44/12 t of CO₂."))


def _sum(doc: Document, total: str, parts: list[str]) -> None:
    doc.say(f"{total} = {' + '.join(parts)}".lower(), "equation")


def _trees(doc: Document, run: Run, cleared: pd.DataFrame) -> None:
    parameters = run.outcome.parameters
    species = {SPECIES[one["species"]] for elements in cleared["elements"] for one in elements}
    land = pieces.to_land(cleared)
    species |= {SPECIES[code] for code in land.growing_species[land.wooded]}  # as they grow on
    doc.subheading(tr("Trees and dead wood"))
    doc.say(
        tr(
            "The dry mass M of an element's mean tree, in kg, follows from its height H in m and "
            "its diameter D in cm. It is multiplied by the number of trees N and by the share of "
            "carbon. If N is not given, it follows from the basal area G in m²/ha."
        )
    )
    doc.say("M = k × exp(a + b × D / (D + m) + c × H + d × ln H + e × ln D)", "equation")
    doc.say("N = G / (π × (D / 200)²)", "equation")
    wanted = {(name, part) for name in species for part in ("above", "below")}
    title = tr("Coefficients of the biomass equation")
    coefficients.rows_of(doc, parameters, "biomass", title, wanted, list("abcdemk"))

    forest = cleared[(cleared["land_use"] == FOREST) & cleared["dead_wood_carbon_t_ha"].isna()]
    if len(forest):
        doc.say(
            tr("Dead wood is the tabled stock times the scale given above. Clear-cuts have none.")
        )
        title = tr("Dead wood, before scaling")
        keys = zip(pieces.named(forest, "species"), pieces.named(forest, "water"), strict=True)
        columns = {"dead_wood_t_c_ha": gettext_noop("Carbon, t C/ha")}
        coefficients.rows_of(doc, parameters, "start_stocks", title, set(keys), columns)


def _growth(doc: Document, run: Run, cleared: Land) -> None:
    parameters, woods = run.outcome.parameters, cleared.take(cleared.wooded)
    classes = set(zip(woods.growing_species, woods.site_index, strict=True))
    if run.replants and run.job.afforestation.growth == "site_class":
        planted = replanting.replanted_species(woods, run.factors)
        classes |= set(zip(planted, woods.site_index, strict=True))
    species = {SPECIES[code] for code, _ in classes}
    doc.subheading(tr("Growth"))
    doc.say(
        tr(
            "Each year a stand's volume changes by its increment Z less its mortality R, both in "
            "m³/ha. They depend on its age A, its site class B (0 for Ia, 1 for I, and so on) and "
            "its basal area G. Height follows the site class. Trees that die become dead wood, "
            "which decays."
        )
    )
    doc.say("Z = a1 × A^a2 × a3^B × G^a4", "equation")
    doc.say("R = A × G / (a + b × A + c × G)", "equation")
    title = tr("Coefficients of the increment")
    coefficients.rows_of(doc, parameters, "increment", title, species, ["a1", "a2", "a3", "a4"])
    title = tr("Coefficients of the mortality")
    coefficients.rows_of(doc, parameters, "mortality", title, species, ["a", "b", "c"])
    doc.say(
        tr(
            "Until the equations hold, a young stand grows as a growth table does at the same "
            "height, and by less if it has fewer trees. The table is chosen by species and site "
            "class, whatever the water regime."
        )
    )
    _poor_sites(doc, run, classes)
    doc.say(
        tr(
            "Managed forest is felled when it reaches the age or the diameter for its species and "
            "site class, unless felling is restricted. It is thinned when it grows too dense."
        )
    )
    keys = {(SPECIES[code], str(index)) for code, index in classes}
    columns = {"age_years": gettext_noop("Age, years"), "diameter_cm": gettext_noop("Diameter, cm")}
    coefficients.rows_of(doc, parameters, "final_felling", tr("Final felling"), keys, columns)


def _poor_sites(doc: Document, run: Run, classes: set[tuple[int, int]]) -> None:
    """Add the increment of poor sites, if any of these species and site classes is on one."""
    last = int(run.factors.constants["increment_max_site_index"])
    species = {SPECIES[code] for code, site_index in classes if site_index > last}
    if not species:
        return
    doc.say(
        tr(
            "For each site class past {last}, the factor p takes the place of a3 if it is smaller. "
            "Such a stand also grows by no less than its table, until it is as tall as class "
            "{last} is on leaving the table. Both are assumptions.",
            last=SITE_INDICES[last],
        )
    )
    doc.say(f"Z = a1 × A^a2 × a3^{last} × min(a3, p)^(B − {last}) × G^a4", "equation")
    title, columns = tr("The factor for poor sites"), {"site_factor": gettext_noop("Factor p")}
    coefficients.rows_of(doc, run.outcome.parameters, "poor_sites", title, species, columns)


def _replanting(doc: Document, run: Run) -> None:
    doc.subheading(tr("Replanting"))
    doc.say(
        tr(
            "The removal by a replanted hectare depends on the years that it has to grow. Each "
            "year's planting is followed to the end of the period, and the sum is reduced for "
            "risk."
        )
    )
    yearly = run.tables["planted_hectare"].pivot(
        index="age_years", columns="species", values="net_t_co2e_ha"
    )
    curves = {doc.word("species", name): values.cumsum() for name, values in yearly.items()}
    figure = charts.lines(
        doc, yearly.index, {"": curves}, doc.unit("t CO2e/ha"), doc.heading_of("age_years")
    )
    title = tr("One replanted hectare, cumulative, before the risk deduction")
    if len(curves) == 1:
        title += f" ({next(iter(curves)).lower()})"
    doc.picture("planted_hectare", title, figure)
    plan, running = run.job.afforestation, yearly.cumsum()
    oldest = min(run.job.years - plan.delay_years, running.index.max())
    ages = range(oldest, oldest - plan.planting_years, -1)
    if 1 < plan.planting_years <= min(oldest, MAX_AGES):
        doc.say(
            tr(
                "At the end of the period the plantings have the ages below. Their mean removal, "
                "less the deduction for risk, is the figure per replanted hectare."
            )
        )
        table = running.loc[list(ages)].rename(columns=lambda n: doc.word("species", n))
        table = table.reset_index(names=doc.heading_of("age_years"))
        title = tr("Removal since planting, t CO₂e/ha")
        doc.plain_table("planted_hectare", title, table, digits=0)


def _peat(doc: Document, run: Run, table: pd.DataFrame) -> None:
    job, factors = run.job, run.factors
    doc.subheading(tr("Organic soil"))
    doc.say(
        tr(
            "The yearly balance of a peat soil is the sum of its gases, less the carbon that "
            "plants put into it. Under forest that input is worked out from the stand."
        )
    )
    if _has_built_peat(run):
        doc.add(tr("Built-on peat has none."))
    doc.say(
        tr(
            "balance = CO₂ + dissolved carbon + CH₄ × (1 − ditches) + CH₄ of ditches × ditches + "
            "N₂O − 44/12 × input"
        ),
        "equation",
    )
    for term, equation in PEAT_EQUATIONS.items():
        if run.has_term(term):
            doc.say(f"{run.item_name(doc, term).lower()} = {tr(equation)}", "equation")
    if run.has_term("excavated_peat") and run.has_forest:
        doc.say(
            tr(
                "On dug peat, the rows for replanted peat and for the forest's soil are adjusted "
                "too, so that no total is lower than it would be undug."
            )
        )
    if table["peat_depth_m"].notna().any():
        doc.say(
            tr(
                "A hectare of peat holds {stock} t CO₂ for each metre of depth. The added "
                "emission ends when the soil's loss of carbon has used that up.",
                stock=tonnes(doc, peat_t_co2_ha_per_m(job, factors)),
            )
        )

    _peat_factors(doc, run, table)


def _peat_factors(doc: Document, run: Run, table: pd.DataFrame) -> None:
    """The factors of this peat as it is today, and as the works and offsets leave it."""
    job, parameters, factors = run.job, run.outcome.parameters, run.factors
    today, is_offset = pieces.to_land(table), table["is_offset"].to_numpy()
    drained = clearing.drained(today.take(~table["taken"].to_numpy()))
    changed = [one.land.take(~one.keeps_soil) for one in stages(table, job.period, factors)]
    counts_wet = job.organic_soil != "drained"  # of today's soil under the works
    lands = [
        (today, counts_wet),
        *((land, True) for land in (today.take(is_offset), drained, *changed)),
    ]
    forest, fields, tier1 = set(), set(), set()
    if _has_built_peat(run):
        tier1.add(("cropland", "drained", "any"))
    for land, with_wet in lands:
        woods, open_land = land.take(land.wooded), land.take(land.management != UNKNOWN)
        # A clear-cut's soil has other factors today than under its new stand.
        species = zip(clearing.soil_species(woods), woods.growing_species, strict=True)
        for codes, water, nutrients in zip(species, woods.water, woods.nutrients, strict=True):
            if with_wet or water == DRAINED:
                forest |= {(SPECIES[code], WATERS[water], NUTRIENTS[nutrients]) for code in codes}
            tier1.add(("forest", WATERS[water], NUTRIENTS[nutrients]))
        classes = soil.open_soil_class(factors, open_land.management, open_land.sites)
        for management, nutrients in zip(classes, open_land.nutrients, strict=True):
            row = parameters.tables["open_land"].loc[MANAGEMENTS[management]]
            if with_wet or row["water"] == "drained":
                fields.add(MANAGEMENTS[management])
            tier1.add((row["tier1_land"], row["tier1_water"], NUTRIENTS[nutrients]))
    if parameters.tables["methods"].loc["soil_factors", "value"] != "tier1":
        title = tr("Emission factors of peat under forest")
        coefficients.rows_of(doc, parameters, "forest_soil", title, forest, coefficients.GASES)
        title = tr("Emission factors of peat outside forest")
        columns = coefficients.GASES | {"plant_input_t_c_ha_yr": gettext_noop("Input, t C/ha/yr")}
        coefficients.rows_of(doc, parameters, "open_land", title, fields, columns)
    keys = {tier1_key(parameters.tables["tier1_soil"], job.climate_zone, *key) for key in tier1}
    title = tr("IPCC Tier 1 factors")
    if _has_built_peat(run):
        title = tr("IPCC Tier 1 factors; built-on peat takes those of cropland")
    coefficients.rows_of(doc, parameters, "tier1_soil", title, keys, TIER1_GASES)


def _worked_stand(doc: Document, run: Run, cleared: pd.DataFrame) -> None:
    """The piece with the most wood, by which a reader can check the trees' carbon and the sink."""
    wood_m3 = cleared["volume_m3_ha"] * cleared["area_ha"] * pieces.to_land(cleared).wooded
    if not wood_m3.any():
        return
    piece = cleared.loc[[wood_m3.idxmax()]].reset_index(drop=True)
    doc.subheading(tr("One stand worked through"))
    _worked_trees(doc, piece.iloc[0], run.factors)
    _worked_growth(doc, run, piece)


def _worked_trees(doc: Document, stand: pd.Series, factors: Factors) -> None:
    doc.say(
        tr(
            "Stand {name} serves as an example. Its trees hold {carbon} t C/ha when they are "
            "felled.",
            name=stand["stand_id"],
            carbon=doc.number(stand["above_t_c_ha"] + stand["below_t_c_ha"], 1),
        )
    )
    elements = pd.DataFrame(list(stand["elements"]))
    if elements.empty:
        return
    carbon = biomass.tree_carbon_t_ha(
        factors.species.allometry[:, :, elements["species"]],
        elements["height_m"].to_numpy(),
        elements["diameter_cm"].to_numpy(),
        elements["trees_ha"].to_numpy(),
        factors.constants["wood_carbon_share"],
    )
    if stand["years_grown"] or pd.notna(stand["tree_carbon_t_ha"]):
        doc.add(tr("That is not the sum of its elements, as it was measured or has grown since."))
    table = {
        doc.label("species"): [doc.word("species", SPECIES[code]) for code in elements["species"]],
        "H, m": elements["height_m"],
        "D, cm": elements["diameter_cm"],
        "G, m²/ha": elements["basal_area_m2_ha"],
        "N, 1/ha": elements["trees_ha"].round().astype(int),
        tr("Above ground, t C/ha"): carbon[biomass.ABOVE],
        tr("Below ground, t C/ha"): carbon[biomass.BELOW],
    }
    doc.plain_table(
        "example_trees", tr("The elements of the example stand"), pd.DataFrame(table), digits=1
    )


def _worked_growth(doc: Document, run: Run, piece: pd.DataFrame) -> None:
    land, job, factors = baseline.unfelled(pieces.to_land(piece)), run.job, run.factors
    series = [deepcopy(year) for year in built_in_series(land, factors, job.years)]
    years = standing_years(land, iter(series), factors, job.accounting)
    dead_wood = [start_pools(land, factors).dead_wood, *(one.pools.dead_wood for one in years)]
    plants = Vegetation(factors, land.growing_species)
    rows = []
    for year in sorted({*range(0, job.years, YEARS_BETWEEN_ROWS), job.years}):
        trees = series[year]
        ground = plants.stock_t_c_ha(trees.age, trees.basal_area_m2_ha)
        pools = np.array([trees.living_t_c[0], dead_wood[year][0], ground[0]])
        state = trees.age[0], trees.basal_area_m2_ha[0], trees.volume_m3_ha[0]
        rows.append([job.start_year + year, *state, *pools, pools.sum()])
    header = [
        tr("Start of year"),
        doc.heading_of("age_years"),
        "G, m²/ha",
        tr("Volume, m³/ha"),
        tr("Trees, t C/ha"),
        tr("Dead wood, t C/ha"),
        tr("Ground plants, t C/ha"),
        tr("Total, t C/ha"),
    ]
    gain_t_c = rows[-1][-1] - rows[0][-1]
    if piece["soil"].iloc[0] == ORGANIC and run.has_term("forgone_soil"):
        text = gettext_noop(
            "Left unfelled, the carbon of its plants and dead wood would change by {gain} t C/ha "
            "over the period. Times 44/12, that is {sink} t CO₂/ha, which is its forgone sink "
            "without the soil's part. The command “orgbalt-geo explain” shows these steps for any "
            "stand."
        )
    else:
        text = gettext_noop(
            "Left unfelled, its carbon would change by {gain} t C/ha over the period. Times "
            "44/12, that is its forgone sink of {sink} t CO₂/ha. The command “orgbalt-geo "
            "explain” shows these steps for any stand."
        )
    doc.say(tr(text, gain=doc.number(gain_t_c, 1), sink=tonnes(doc, CO2_PER_C * gain_t_c)))
    table = pd.DataFrame(rows, columns=header)
    doc.plain_table("example_growth", tr("The example stand if left unfelled"), table, digits=1)
