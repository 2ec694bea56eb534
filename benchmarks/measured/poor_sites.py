"""What comes of an increment that ignores the site class, as spruce's does."""

import pandas as pd

import orgbalt_geo
from orgbalt_geo.common.classes import SITE_INDICES

YEARS = 50
TREE_POOLS = ["living_trees", "ground_vegetation", "dead_wood"]


def spruce_by_site_class() -> pd.DataFrame:
    """A dry clear-cut by the wind farm's parameters, as growth past the cap dies or is not made."""
    stands = pd.DataFrame({"site_index": SITE_INDICES, "site": SITE_INDICES}).assign(
        land_use="clearcut", species="spruce", soil="mineral", area_ha=1
    )
    job = {"job": "projection", "stands": stands, "years": YEARS, "harvest": False}
    job |= {"parameters": "valmiera-valka-2024", "living_biomass": "stock_difference"}
    found = {}
    for share in (1, 0):
        overrides = {"past_cap_dying_share": share}
        result = orgbalt_geo.run(job | {"group_by": "site", "overrides": overrides})
        pools = result.annual[result.annual["component"].isin(TREE_POOLS)]
        sink_t_co2 = -pools.groupby("site", observed=True)["t_co2e"].sum()
        volumes = result.stands.set_axis(list(SITE_INDICES))
        found[f"dying share {share}"] = volumes[["end_volume_m3_ha", "mortality_m3_ha"]].assign(
            sink_t_co2_ha=sink_t_co2
        )
    return pd.concat(found, axis=1)
