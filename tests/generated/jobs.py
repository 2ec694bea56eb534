"""Whole jobs with their input files, made up from a seed. All the data is synthetic."""

import random
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd
import shapely
import yaml

from tests.support import X, Y, box, layer

START_YEAR = 2026
SIDE_M = 200  # of a stand
# A job's kind follows from its seed, so that any ten seeds in a row give every kind.
KINDS = (
    *("deforestation", "projection", "deforestation", "measures", "deforestation"),
    *("crediting", "deforestation", "gain_loss", "deforestation", "deforestation"),
)
NAMES = (
    *("A", "B", "B - A", "all", "total", "007", "1", "NA", "None", "true", "Ziemeļu Ķīšezers"),
    *(
        "T1 ✓",
        "风电",
        "$5 $x^",
        "=1+1",
        "<b>R&D</b>",
        'say "no"',
        "it's",
        "{name}",
        "100%",
        "a/b\\c",
    ),
    *("_hidden", "one, two; three", "A very long name that goes on and on for more than a line"),
)
FILE_NAMES = ("stands", "meža nogabali (2026)", "a&b #1")
SPECIES = ("pine", "spruce", "birch", "aspen", "black_alder", "grey_alder", "other")
COVERS = (
    *("forest", "young forest", "clearcut", "cropland"),
    *("grassland", "bog", "peat field", "settlement"),
)
SOILS = {
    "dry": {"soil": "mineral", "water": "dry"},
    "moist": {"soil": "mineral", "water": "wet"},
    "drained peat": {"soil": "organic", "water": "drained", "nutrients": "rich"},
    "poor peat": {"soil": "organic", "water": "drained", "nutrients": "poor"},
    "wet peat": {"soil": "organic", "water": "wet", "nutrients": "poor"},
}
OPEN_USES = ("grassland", "cropland", "pasture", "legumes")
FOREST_USES = ("birch_drained", "pine_drained", "hybrid_poplar_drained")
PEAT_USES = ("peat_extraction", "blueberry", "restored_poor", "restored_rich", "black_alder_wet")
MEASURES = [f"LVC{number}" for number in range(301, 314)]
GROWTH_TABLE = Path(__file__).parents[2] / "sample_data/tables/pine_growth.csv"


@dataclass
class MadeJob:
    path: Path
    keys: dict
    faults: list[str]  # what was put in on purpose that may get the job refused
    area_ha: dict[str, float] = field(default_factory=dict)  # of each footprint, or of all stands


def make(seed, folder, **more_keys):
    """Write the job of this seed, and its inputs, into the folder."""
    maker = _Maker(random.Random(seed), folder)
    kind = KINDS[seed % len(KINDS)]
    keys = {"job": kind, "start_year": START_YEAR, "language": maker.pick("en", "lv")}
    keys |= maker.perhaps(0.7, name=maker.pick(*NAMES)) | maker.perhaps(0.15, shapefile=True)
    keys |= getattr(maker, kind)() | more_keys
    path = folder / "job.yaml"
    path.write_text(yaml.safe_dump(keys, allow_unicode=True, sort_keys=False), encoding="utf-8")
    return MadeJob(path, keys, maker.faults, maker.area_ha)


class _Maker:
    def __init__(self, dice, folder):
        self.dice, self.folder = dice, folder
        self.faults, self.area_ha = [], {}
        self.columns, self.rows = dice.randint(1, 4), dice.randint(1, 3)
        self.has_peat = self.chance(0.6)
        self.soils, self.digs = [], False

    def chance(self, share):
        return self.dice.random() < share

    def pick(self, *choices):
        return self.dice.choice(choices)

    def some(self, choices, most):
        """Often just one."""
        count = 1 if self.chance(0.4) else self.dice.randint(1, min(most, len(choices)))
        return self.dice.sample(list(choices), count)

    def perhaps(self, share, **keys):
        return keys if self.chance(share) else {}

    def save(self, name, rows, shapes):
        file = name + self.pick(".gpkg", ".geojson")
        layer(rows, shapes).to_file(self.folder / file)
        return file

    # The land.

    def trees(self, age):
        height_m = round(self.dice.uniform(16, 32) * age / (age + 25), 1)
        sizes = {"age": age, "height_m": height_m, "diameter_cm": round(1.1 * height_m, 1)}
        stock = {"trees_ha": 2000} if age < 15 else {"basal_area_m2_ha": self.dice.randint(8, 32)}
        return {"land_use": "forest", "species": self.pick(*SPECIES), **sizes, **stock}

    def stand(self, cover, soil):
        if cover in ("forest", "young forest"):
            ages = (20, 140) if cover == "forest" else (2, 14)
            return self.trees(self.dice.randint(*ages)) | SOILS[soil]
        if cover == "clearcut":
            return {"land_use": cover, "species": self.pick("spruce", None)} | SOILS[soil]
        if cover == "bog":
            return {"land_use": "wetland"} | SOILS["wet peat" if self.has_peat else "moist"]
        if cover == "peat field" and self.has_peat:
            return {"land_use": "wetland", "management": "peat_extraction"} | SOILS["poor peat"]
        return {"land_use": cover.replace("peat field", "grassland")} | SOILS[soil]

    def stands(self, as_table=False):
        covers = self.some(COVERS, len(COVERS))
        soils = self.soils = self.some(SOILS if self.has_peat else ["dry", "moist"], len(SOILS))
        squares = [
            box(SIDE_M * x, SIDE_M * y, SIDE_M * (x + 1), SIDE_M * (y + 1))
            for x in range(self.columns)
            for y in range(self.rows)
        ]
        ids = self.dice.sample(NAMES, len(squares)) if self.chance(0.4) else range(len(squares))
        owners = self.some(NAMES, 3)
        rows = [
            {"stand_id": str(name), "owner": self.pick(*owners)}
            | self.stand(self.pick(*covers), self.pick(*soils))
            for name in ids
        ]
        if len(owners) > 1:  # the first owner's land has no cadastral number
            for row in rows:
                row["property_id"] = row["owner"] if row["owner"] != owners[0] else None
        if self.chance(0.08):
            self.pick(*rows).update(self.trees(60), age=-5)
            self.faults.append("a negative age")
        self.area_ha["stands"] = len(rows) * SIDE_M**2 / 10_000
        if as_table:
            table = pd.DataFrame(rows).assign(area_ha=SIDE_M**2 / 10_000)
            table.drop(columns="stand_id").to_csv(self.folder / "areas.csv", index=False)
            return "areas.csv"
        name = self.pick(*FILE_NAMES)
        if len(rows) > 1 and self.chance(0.2):
            rows[0]["stand_id"] = rows[1]["stand_id"]
            return [
                self.save(name, rows[1:], squares[1:]),
                self.save("more", rows[:1], squares[:1]),
            ]
        return self.save(name, rows, squares)

    def on_stands(self, as_table=False):
        """The keys that all jobs on stands have."""
        keys = {"stands": self.stands(as_table), "years": self.pick(1, 2, 10, 50, 50, 50, 120)}
        keys |= self.perhaps(0.3, on_invalid="skip")
        keys |= self.perhaps(0.3, uncertainty={"draws": 50})
        keys |= self.perhaps(0.15, inventory_year=START_YEAR - 8)
        keys |= self.perhaps(0.2, parameters=self.pick("orgbalt-2022", "orgbalt-2024", "ipcc-2013"))
        keys |= self.perhaps(0.15, organic_soil=self.pick("all", "drained", "drained_minus_wet"))
        keys |= self.perhaps(0.15, living_biomass=self.pick("gain_loss", "stock_difference"))
        keys |= self.perhaps(0.15, partition_size=self.pick(2, 5))
        if self.has_peat and not as_table and self.chance(0.3):
            peat = self.save("peat", [{"depth": 1}], [self.spot().buffer(170)])
            site = SOILS[self.pick("drained peat", "wet peat")]
            keys["site_layers"] = [{"path": peat, "everywhere": site}]
        if self.chance(0.1):
            pd.read_csv(GROWTH_TABLE)[:8].to_csv(self.folder / "growth.csv", index=False)
            keys["growth_tables"] = [{"path": "growth.csv", "species": self.pick("pine", "birch")}]
            self.faults.append("a growth table that ends at 40 years")
        return keys

    def spot(self):
        east, north = (self.dice.uniform(5, SIDE_M * n - 5) for n in (self.columns, self.rows))
        return shapely.Point(X + east, Y + north)

    # Each kind of job.

    def deforestation(self):
        keys = self.on_stands()
        has_ids = self.chance(0.75)
        names = self.some(NAMES, 3) if self.chance(0.9) else ["A", "B", "B - A"]
        keys["scenarios"] = {name: self.scenario(name, n, has_ids) for n, name in enumerate(names)}
        if self.chance(0.4):
            keys["stands"] = self.with_offsets(keys["stands"], keys["scenarios"], keys["years"])
        planting = {"share": self.pick(0, 0.42, 1), "growth": self.pick("study", "site_class")}
        if self.chance(0.4):
            del planting["share"]
        keys |= self.perhaps(0.4, afforestation=planting | {"delay_years": self.pick(0, 3)})
        keys |= self.perhaps(0.3, uncovered={"land_use": "grassland", "soil": "mineral"})
        keys |= self.perhaps(0.35, drainage_distance_m=self.pick(10, 50))
        keys |= self.peat_depths()
        return keys | self.planning(keys["years"], has_ids) | self.permit()

    def permit(self):
        zones = [box(0, 0, 300, 300), box(100, 0, 500, 100)]
        path = self.save("zones", [{"parish": self.pick(*NAMES), "k1": k} for k in (3, 10)], zones)
        groups = ["owner", "land_use", "soil", {"path": path, "column": "parish"}]
        keys = self.perhaps(0.5, group_by=self.some(groups, 2))
        if self.chance(0.15):
            return keys | {"country": "estonia", "fee": self.pick(True, {"rate_eur_ha": 5000})}
        fee = self.pick({"regeneration_eur_ha": 1200, "default_kco2": 17}, {"afforested": True})
        fee |= self.perhaps(0.5, k1=self.pick(3, path)) | self.perhaps(0.3, k2=self.pick(0, 0.5))
        return keys | self.perhaps(0.5, fee=fee)

    def scenario(self, name, number, has_ids):
        points = [self.spot() for _ in range(self.pick(1, 1, 2, 3, 7))]
        ids = [f"T{n + 1}" for n in range(len(points))]
        if self.chance(0.3):
            ids = self.dice.sample(NAMES, len(points))
        rows = [{"turbine": one if has_ids else None} for one in ids]
        ground = [point.buffer(30, quad_segs=32) for point in points]
        pads = self.save(f"pads{number}", rows, ground)
        keys = {"footprint": pads}
        if self.chance(0.65):
            keys = self.works(number, rows, points, ground)
        elif has_ids and self.chance(0.4):
            keys = {
                "turbines": {"path": self.save(f"points{number}", rows, points), "radius_m": 30}
            }
        if self.chance(0.2 if "works" in keys else 0.5):
            line = shapely.LineString([(X - 50, Y - 50), *points])
            road = self.save(f"road{number}", [{"note": "road"}], [line])
            keys[self.pick("roads", "cables")] = {"path": road, "width_m": 8}
            ground.append(line.buffer(4, cap_style="flat"))
        keys |= self.perhaps(0.2, replant=pads)
        keys |= self.perhaps(0.25, excavation={"path": pads, "depth_m": self.pick(0.5, 4)})
        self.digs |= "excavation" in keys
        self.area_ha[name] = shapely.union_all(ground).area / 10_000
        return keys

    def works(self, number, rows, points, ground):
        """Pads, and perhaps a line and a yard, whose ground is added to `ground`."""
        line = shapely.LineString([self.spot(), self.spot()])
        yard = self.spot().buffer(self.pick(20, 90))
        others = [([{}], [line], {"width_m": 12}), ([{}], [yard], {})][: self.pick(0, 1, 2, 2)]
        ground += [line.buffer(6, cap_style="flat"), yard][: len(others)]
        parts = [(rows, points, {"radius_m": 30}), *others]
        self.dice.shuffle(parts)
        kinds = self.dice.sample(NAMES if self.chance(0.3) else ["pad", "panels", "line"], 3)
        named = list(zip(kinds, parts, strict=False))
        if self.chance(0.5):
            layers = [
                {"path": self.save(f"works{number}_{n}", cells, shapes), "kind": kind}
                | self.treatment()
                | size
                for n, (kind, (cells, shapes, size)) in enumerate(named)
            ]
            return {"works": layers}
        cells = [row | {"type": kind} for kind, (rows, _, _) in named for row in rows]
        shapes = [shape for _, shapes, _ in parts for shape in shapes]
        uses = {kind: self.treatment() | size for kind, (_, _, size) in named}
        path = self.save(f"works{number}", cells, shapes)
        return {"works": {"path": path, "kind_column": "type", "uses": uses}}

    def regime(self, *others):
        if self.has_peat and self.chance(0.1 if {"dry", "moist"} & set(self.soils) else 0.4):
            self.faults.append("a use that needs peat, where there may be none")
            return self.pick(*PEAT_USES)
        return self.pick(self.pick(*OPEN_USES), self.pick(*FOREST_USES), *others)

    def treatment(self):
        """The use of one kind of works, with what follows it and what is dug."""
        keys = {"use": self.regime("built", "temporary", "corridor")}
        if keys["use"] not in ("temporary", "black_alder_wet", *FOREST_USES):
            later = self.regime("built", "reinstated", "reinstated")
            keys |= self.perhaps(0.5, then={"year": START_YEAR + self.pick(0, 1, 30), "use": later})
        keys |= self.perhaps(0.2, dig={"depth_m": self.pick(0.5, 4), "years": self.pick(1, 25)})
        self.digs |= "dig" in keys
        return keys

    def with_offsets(self, stands, scenarios, years):
        """The stands with two fields far from the works, which some scenarios take as offsets."""
        fields = [box(-2000, 0, -1900, 100), box(-1900, 0, -1800, 100)]
        rows = [
            {"stand_id": f"field {n}"} | self.stand(self.pick("cropland", "grassland"), soil)
            for n, soil in enumerate(("dry", "drained peat"))
        ]
        planted, rewetted = (self.save(f"offset{n}", [{}], [fields[n]]) for n in (0, 1))
        for keys in self.some(list(scenarios.values()), 3):
            offsets = [
                {"path": planted, "use": self.pick(*FOREST_USES, "grassland")},
                {"path": rewetted, "use": self.pick(*PEAT_USES[2:]), "kind": self.pick(*NAMES)},
            ]
            year = self.perhaps(0.4, year=START_YEAR + years // 2)
            keys["offsets"] = [offset | year for offset in self.some(offsets, 2)]
        return [
            *([stands] if isinstance(stands, str) else stands),
            self.save("fields", rows, fields),
        ]

    def peat_depths(self):
        keys = self.perhaps(0.8 if self.digs else 0.3, depth_m=self.pick(0, 0.3, 2))
        if self.digs and not keys:
            self.faults.append("digging where the peat's depth may be unknown")
        if self.chance(0.2):
            depths = [{"peat_depth_m": self.pick(0, 0.2, 1.5)} for _ in range(3)]
            keys["depth"] = self.save("probes", depths, [self.spot() for _ in depths])
        return {"peat": keys} if keys else {}

    def planning(self, years, has_ids):
        capacity = {"turbine_mw": 6} if self.chance(0.5) else {"capacity_mw": 30}
        grid = {"capacity_factor": 0.35, "grid_g_co2e_kwh": self.pick(0, 100)}
        keys = self.perhaps(0.25, cost_map={"cell_m": 20})
        if keys and self.chance(0.7):
            keys["cost_map"]["use"] = self.regime("temporary", "corridor")
        siting = {"max_move_m": 60, "min_spacing_m": self.pick(0, 150), "reroute": self.chance(0.6)}
        keys |= self.perhaps(0.3, siting=siting)
        keys |= self.perhaps(0.25, payback=capacity | grid | {"operating_years": min(years, 25)})
        keys |= self.perhaps(0.25, compensation={"by_year": START_YEAR + self.pick(0, years - 1)})
        if not has_ids and ("siting" in keys or "turbine_mw" in keys.get("payback", {})):
            self.faults.append("planning that needs turbines")
        return keys

    def on_whole_area(self):
        as_table = self.chance(0.25)
        keys = self.on_stands(as_table)
        groups = ["owner", "land_use", "soil", "species"]
        if not as_table:
            region = self.save("regions", [{"parish": self.pick(*NAMES)}], [box(0, 0, 300, 300)])
            groups.append({"path": region, "column": "parish"})
        keys |= self.perhaps(0.5, group_by=self.some(groups, 2))
        wanted = [{"share_of_increment": 0.7}, {"m3_per_year": self.pick(0.01, 30)}]
        keys |= self.perhaps(0.6, harvest=self.pick(False, "when_ripe", *wanted))
        if keys.get("harvest") == {"m3_per_year": 0.01}:
            self.faults.append("a harvest in the wrong unit")
        return keys

    def projection(self):
        return self.on_whole_area() | self.perhaps(0.3, yearly_stands=True)

    def measures(self):
        keys = self.on_whole_area()
        chosen = self.some(MEASURES, 4)
        if self.chance(0.3):
            chosen.append({"code": "OWN", "like": "LVC302", "name": self.pick(*NAMES)})
        keys |= self.perhaps(0.85, measures=chosen)
        if keys["stands"] != "areas.csv" and self.chance(0.4):
            river = shapely.LineString([self.spot(), self.spot()])
            keys["watercourses"] = self.save("river", [{"note": "river"}], [river])
        keys |= self.perhaps(0.3, uptake=self.pick(0, 0.5), phase_in_years=self.pick(1, 10))
        keys |= self.perhaps(0.2, potential="theoretical")
        return keys | self.perhaps(0.3, portfolio="lowest_cost")

    def strata(self, rows):
        """As polygons, or as rows in the job file."""
        self.area_ha["stands"] = len(rows)
        if self.chance(0.5):
            return [row | {"area_ha": 1} for row in rows]
        return self.save(
            "strata", rows, [box(100 * n, 0, 100 * n + 100, 100) for n in range(len(rows))]
        )

    def crediting(self):
        names = self.some([name for name in NAMES if name != "total"], 3)
        rows = [
            {
                "stratum": name,
                "planted": self.pick("pine", "pine 60; birch 40", "spruce 50; black_alder 50"),
                "natural": self.pick("none", "birch"),
                "planting_year": START_YEAR + self.pick(0, 0, 2),
            }
            for name in names
        ]
        keys = {"strata": self.strata(rows), "guaranteed_years": self.pick(0, 80, 100)}
        keys["periods"] = self.pick([6], [15], [15, 15, 15])
        keys |= self.perhaps(0.4, pools=self.some(["dead_wood", "litter"], 2))
        fire = {"stratum": names[0], "year": START_YEAR + 4, "area_ha": 0.5, "fuel_t_ha": 9}
        keys |= self.perhaps(0.3, fires=[fire | {"kind": self.pick("crown", "surface")}])
        keys |= self.perhaps(
            0.3, fuel=[{"year": START_YEAR, "amount": 90, "t_co2_per_unit": 0.003}]
        )
        keys |= self.perhaps(0.3, leakage_t_co2e=self.pick(0, 50))
        if self.chance(0.4):
            plots = [
                {"plot": f"P{number}", "year": START_YEAR + 5, "stratum": name}
                for number, name in enumerate(names * self.pick(1, 3))
            ]
            tree = {"species": "pine", "height_m": 2.5, "dbh_cm": 3}
            trees = [
                {"plot": one["plot"], "year": one["year"], "count": self.dice.randint(5, 30)} | tree
                for one in plots
            ]
            keys["monitoring"] = {"plots": plots, "trees": trees}
        return keys

    def gain_loss(self):
        rows = [
            {
                "stratum": name,
                "zone": self.pick("temperate", "boreal"),
                "forest_type": self.pick("pine", "spruce", "broadleaves"),
                "growth_t_ha_yr": self.pick(0, 4),
                "growing_stock_m3_ha": self.pick(15, 250),
                "removals_m3": self.pick(0, 30),
            }
            for name in self.some([name for name in NAMES if name != "total"], 4)
        ]
        keys = {"strata": self.strata(rows)} | self.perhaps(0.4, years=5)
        return keys | self.perhaps(0.3, logging={"extracted": {"t_c": self.pick(0, 38), "ci95": 2}})
