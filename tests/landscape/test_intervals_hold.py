"""Intervals against ordinary jobs with edited parameters and stands."""

import numpy as np
import pytest

from benchmarks import intervals
from orgbalt_geo.inputs import parameter_sets
from orgbalt_geo.model import sensitivity
from orgbalt_geo.model.sensitivity import Step
from tests.support import near

SIX = intervals.SIX.assign(case="six", area_ha=1.0)


def central_draw():
    kinds = parameter_sets.load(intervals.SET).tables["uncertainty"]["kind"]
    return (kinds == "relative").astype(float).to_dict()


def rerun(kind, stands, keys, **factors):
    return intervals.rerun(kind, stands, central_draw() | factors, **keys).to_numpy()


def test_a_draw_is_interpolated_between_steps_and_goes_on_past_them():
    steps = [Step("growth", deviation) for deviation in (-0.2, 0.1, 0.3)]
    weights = sensitivity.weights(steps, np.array([-0.3, -0.1, 0, 0.2, 0.4]))
    assert np.array([-10, 1, 9]) @ weights == near([-15, -5, 0, 5, 13])


@pytest.mark.parametrize(
    ("kind", "factor", "ends", "tolerance"),
    [
        ("projection", "growth", (0.75, 1.33), 0.05),
        ("projection", "basal_area", (0.9, 1.1), 0.01),
        ("measures", "plant_input", (0.7, 1.3), 0.01),
        ("deforestation", "growth", (0.75, 1.33), 0.05),
        ("deforestation", "plant_input", (0.7, 1.3), 0.01),
    ],
)
def test_the_ends_of_one_factor_are_those_of_reruns(kind, factor, ends, tolerance):
    """A rerun weighs a table's thicker trees anew, where the intervals scale their carbon."""
    found = intervals.intervals(kind, SIX, uncertainty={"only": factor, "draws": 5000})
    low, high = np.sort([rerun(kind, SIX, {}, **{factor: end}) for end in ends], axis=0)
    assert (high > low).any()
    misses = abs(found[["p2_5", "p97_5"]].to_numpy().T - [low, high])
    assert (misses <= tolerance * (high - low) + 1e-6).all()


def test_a_wanted_harvest_holds_in_the_reruns_of_an_interval():
    forest = SIX.assign(area_ha=400.0)
    keys = {"harvest": {"m3_per_year": 8000}, "years": 20}
    only = {"only": "basal_area", "draws": 5000}
    found = intervals.intervals("projection", forest, uncertainty=only, **keys)
    ends = sorted(rerun("projection", forest, keys, basal_area=end)[0] for end in (0.9, 1.1))
    assert list(found[["p2_5", "p97_5"]].iloc[0]) == pytest.approx(ends, abs=np.ptp(ends) / 100)


def test_a_reduction_that_peaks_within_the_range_of_growth():
    """Wood ash saves most near the central growth, so the range's ends don't bound its interval."""
    spruce = SIX[SIX["age"] == 45]
    found = intervals.intervals("measures", spruce, uncertainty={"only": "growth"}).iloc[0]
    slow, central, fast = (rerun("measures", spruce, {}, growth=at)[0] for at in (0.75, 1, 1.33))
    assert fast < slow < central
    assert [found["p2_5"], found["p97_5"]] == near([fast, central], 0.05)


def test_every_total_of_a_wind_farm_has_the_interval_of_its_own_reruns(tmp_path):
    """Every tree is 17% lighter at one end of the range and 15% heavier at the other."""
    ripe = SIX[SIX["age"] == SIX["age"].max()]
    only = {"only": "biomass", "draws": 5000}
    found = intervals.run("deforestation", ripe, uncertainty=only).uncertainty.set_index("quantity")
    reruns = []
    for end in (0.83, 1.15):
        folder = intervals.write_folder(tmp_path / str(end), central_draw() | {"biomass": end})
        reruns.append(intervals.run("deforestation", ripe, parameters=str(folder)).summary.iloc[0])
    for quantity in ("net_t_co2e", "forgone_sink_t_co2e", "impact_t_co2e", "impact_managed_t_co2e"):
        ends = sorted(summary[quantity] for summary in reruns)
        drawn = list(found.loc[quantity, ["p2_5", "p97_5"]])
        assert drawn == pytest.approx(ends, abs=np.ptp(ends) / 20), quantity
