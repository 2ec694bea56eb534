"""Growth tables: from their sparse columns to a yearly curve, and from curves to a series."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from orgbalt_geo.common.arrays import Array, Ints, ratio
from orgbalt_geo.model.biomass import ABOVE, BELOW, STEM, tree_carbon_t_ha
from orgbalt_geo.model.factors import MAX_AGE_YEARS, Curve
from orgbalt_geo.model.series import Felling, TreeYear, year_zero

# The columns of growth_tables.csv for one table, which has a row every few years. Columns that
# start with "cut_" describe the felled trees, and those with "dead_" the trees that die in a year.
Table = Mapping[str, Array]
Yearly = dict[str, Array]  # the arrays of a Curve, by name
STATE = ("height_m", "diameter_cm", "basal_area_m2_ha", "trees_ha", "volume_m3_ha")
FLOWS = ("increment_m3_ha", "mortality_m3_ha", "gain_t_c", "dead_t_c")
STOCKS = ("basal_area_m2_ha", "volume_m3_ha", "stem_t_c", "living_t_c")


def yearly_curve(
    table: Table,
    species: int,
    water: int,
    allometry: Array,
    constants: Mapping[str, float],
    felling_age: int = 0,
    selection_from_year: int = 0,
) -> Curve:
    """Interpolate the first rotation of a table.

    From `selection_from_year` on, the table mixes cohorts, so its volumes are weighed at that
    year's carbon per cubic metre. `felling_age` ends the rotation early.
    """
    rows, final_year = _first_rotation(table)
    row_years = rows["year"]
    last_year = int(row_years[-1])
    years = np.arange(last_year + 1)

    def interpolated(by_row: Array) -> Array:
        return np.interp(years, row_years, by_row)

    def carbon_t_c(height_m: Array, diameter_cm: Array, trees_ha: Array) -> Array:
        """(above, stem, below) x row or year."""
        coefficients = allometry[:, :, species, None]
        share = constants["wood_carbon_share"]
        return tree_carbon_t_ha(coefficients, height_m, diameter_cm, trees_ha, share)

    smooth = {name: interpolated(rows[name]) for name in STATE}
    standing_t_c = carbon_t_c(smooth["height_m"], smooth["diameter_cm"], smooth["trees_ha"])
    t_c_per_m3 = ratio(standing_t_c, smooth["volume_m3_ha"])
    dead_t_c = carbon_t_c(rows["dead_height_m"], rows["dead_diameter_cm"], rows["dead_trees_ha_yr"])
    cut_t_c = carbon_t_c(rows["cut_height_m"], rows["cut_diameter_cm"], rows["cut_trees_ha"])
    if selection_from_year:
        mixed = row_years > selection_from_year
        fixed_t_c_per_m3 = t_c_per_m3[:, selection_from_year, None]
        t_c_per_m3[:, selection_from_year:] = fixed_t_c_per_m3
        dead_t_c = np.where(mixed, fixed_t_c_per_m3 * rows["dead_volume_m3_ha_yr"], dead_t_c)
        cut_t_c = np.where(mixed, fixed_t_c_per_m3 * rows["cut_volume_m3_ha"], cut_t_c)

    # A thinning comes some years before the row that reports it, but after the row before.
    years_between = np.diff(row_years, prepend=-1) - 1
    lead_years = np.minimum(constants["table_thinning_lead_years"], years_between)
    cut_year = (row_years - lead_years).astype(int)

    def in_cut_years(by_row: Array) -> Array:
        """Each row's value in the year of its thinning, and zero in other years."""
        return np.bincount(cut_year, by_row, len(years)).astype(float)

    def standing(name: str) -> Array:
        """A stock that grows evenly between rows, and drops at each thinning."""
        cut = rows[f"cut_{name}"]
        with_cut_added_back = interpolated(rows[name] + cut.cumsum())
        return np.maximum(with_cut_added_back - in_cut_years(cut).cumsum(), 0)

    volume = standing("volume_m3_ha")
    increment = interpolated(rows["increment_m3_ha_yr"])
    living_t_c_per_m3 = t_c_per_m3[ABOVE] + t_c_per_m3[BELOW]
    yearly = {
        "height_m": smooth["height_m"],
        "trees_ha": standing("trees_ha"),
        "basal_area_m2_ha": standing("basal_area_m2_ha"),
        "volume_m3_ha": volume,
        "increment_m3_ha": increment,
        "mortality_m3_ha": interpolated(rows["dead_volume_m3_ha_yr"]),
        "stem_t_c": t_c_per_m3[STEM] * volume,
        "living_t_c": living_t_c_per_m3 * volume,
        "gain_t_c": living_t_c_per_m3 * increment,  # [139]-[142]
        "dead_t_c": interpolated(dead_t_c[ABOVE] + dead_t_c[BELOW]),
        "cut_m3_ha": in_cut_years(rows["cut_volume_m3_ha"]),
        "cut_stem_m3": in_cut_years(ratio(rows["cut_volume_m3_ha"], rows["cut_trees_ha"])),
        "cut_t_c": np.array([in_cut_years(part) for part in cut_t_c]),
    }
    rotation = min(felling_age or final_year, last_year)
    if rotation:
        yearly = _repeat(_fell(yearly, rotation, t_c_per_m3[:, rotation]), rotation)
    else:
        yearly = _continue(yearly, int(constants["selection_cycle_years"]), t_c_per_m3[:, -1])
    known_years = MAX_AGE_YEARS if rotation or selection_from_year else last_year
    return Curve(species, water, rotation, known_years, **yearly)


def _first_rotation(table: Table) -> tuple[Table, int]:
    """The rows from bare land to the stand about to be felled, and that felling's year, or 0."""
    regrown = np.flatnonzero(table["age"] < table["year"])
    end = regrown[0] if len(regrown) else len(table["year"])
    rows = {name: np.concatenate([[0.0], values[:end]]) for name, values in table.items()}
    rows["trees_ha"][0] = rows["trees_ha"][1]
    if not len(regrown):
        return rows, 0
    final_year = int(table["year"][end] - table["age"][end])
    if final_year > rows["year"][-1]:
        # The felling falls between two rows. The stand is then what the next row reports as cut,
        # and the last increment and mortality hold.
        last = {name: 0.0 if name.startswith("cut_") else rows[name][-1] for name in rows}
        last |= {name: table[f"cut_{name}"][end] for name in STATE}
        last["year"] = final_year
        rows = {name: np.append(values, last[name]) for name, values in rows.items()}
    return rows, final_year


def _fell(yearly: Yearly, year: int, t_c_per_m3: Array) -> Yearly:
    """End with a final felling in `year`."""
    yearly = {name: values[..., : year + 1].copy() for name, values in yearly.items()}
    volume = yearly["volume_m3_ha"][year]
    yearly["cut_m3_ha"][year] += volume
    yearly["cut_stem_m3"][year] = volume / max(yearly["trees_ha"][year], 1)
    yearly["cut_t_c"][:, year] += t_c_per_m3 * volume
    for name in STOCKS:
        yearly[name][year] = 0
    return yearly


def _repeat(yearly: Yearly, rotation: int) -> Yearly:
    """Bare land, and then one rotation after another."""
    year_of_rotation = np.concatenate([[0], np.arange(MAX_AGE_YEARS) % rotation + 1])
    return {name: values[..., year_of_rotation] for name, values in yearly.items()}


def _continue(yearly: Yearly, cycle_years: int, t_c_per_m3: Array) -> Yearly:
    """Past the table's end, hold its last rates and fell the net growth once in each cycle."""
    added_years = MAX_AGE_YEARS + 1 - len(yearly["volume_m3_ha"])
    years_since_cut = np.arange(1, added_years + 1) % cycle_years
    net_growth_m3 = max(yearly["increment_m3_ha"][-1] - yearly["mortality_m3_ha"][-1], 0)
    relative_stock = 1 + net_growth_m3 * years_since_cut / max(yearly["volume_m3_ha"][-1], 1)
    cut_m3 = np.where(years_since_cut == 0, net_growth_m3 * cycle_years, 0.0)
    cut_stems_m3 = yearly["cut_stem_m3"][yearly["cut_stem_m3"] > 0]

    held = ("height_m", "trees_ha", *FLOWS)
    added = {name: np.full(added_years, yearly[name][-1]) for name in held}
    added |= {name: yearly[name][-1] * relative_stock for name in STOCKS}
    added["cut_m3_ha"] = cut_m3
    added["cut_stem_m3"] = np.full(added_years, cut_stems_m3[-1] if len(cut_stems_m3) else 0.0)
    added["cut_t_c"] = t_c_per_m3[:, None] * cut_m3
    return {name: np.concatenate([values, added[name]], axis=-1) for name, values in yearly.items()}


def follow(
    curves: Sequence[Curve],
    which: Ints,
    start_age: Ints,
    years: int,
    volume_scale: Array | float = 1.0,
    carbon_scale: Array | float = 1.0,
) -> Iterator[TreeYear]:
    """The series of stands that each follow `curves[which]` from `start_age`.

    The scales fit a curve to a real stand. They hold up to and including its final felling.
    """
    # The curves are laid end to end, so that one index finds both a stand's curve and its year.
    joined = {
        name: np.concatenate([getattr(curve, name) for curve in curves], axis=-1)
        for name in (*STOCKS, *FLOWS, "cut_m3_ha", "cut_stem_m3", "cut_t_c")
    }
    curve_start = which * (MAX_AGE_YEARS + 1)
    rotation = np.array([curve.rotation_years or MAX_AGE_YEARS + 1 for curve in curves])[which]
    for year in range(years + 1):
        since_planting = start_age + year
        index = curve_start + since_planting
        age = since_planting % rotation
        in_first_rotation = since_planting <= rotation
        volume_factor = np.where(in_first_rotation, volume_scale, 1.0)
        carbon_factor = np.where(in_first_rotation, carbon_scale, 1.0)
        now = {
            name: joined[name][index] * (carbon_factor if name.endswith("_t_c") else volume_factor)
            for name in (*STOCKS, *FLOWS)
        }
        if year == 0:
            yield year_zero(age, **{name: now[name] for name in STOCKS})
            continue
        felled = np.flatnonzero(joined["cut_m3_ha"][index] > 0)
        felling = Felling(
            where=felled,
            final=age[felled] == 0,
            volume_m3_ha=joined["cut_m3_ha"][index[felled]] * volume_factor[felled],
            mean_stem_m3=joined["cut_stem_m3"][index[felled]],
            carbon_t_c=joined["cut_t_c"][:, index[felled]] * carbon_factor[felled],
        )
        yield TreeYear(age=age, felling=felling, **now)
