"""The column and the unit of a layer of peat depths. The two probes are 0.5 m and 1.5 m deep."""

import numpy as np
import pytest
import rasterio
import shapely
from pyproj import CRS

from orgbalt_geo.inputs import peat_depths
from orgbalt_geo.keys.layers import PeatDepth
from orgbalt_geo.spatial.coordinate_systems import ReferenceExtent
from tests.inputs.formats.books import save_book
from tests.support import PEAT, PINE, clear, layer, near, refusal, total

WHERE = ReferenceExtent(CRS(3059), (560_000, 370_000, 560_200, 370_100))
REACH = {"peat_probe_near_m": 100, "peat_probe_reach_m": 300}
IN_UNIT = {"m": (0.5, 1.5), "dm": (5, 15), "cm": (50, 150), "mm": (500, 1500)}
DEPTHS_M = pytest.approx([0.5, 1.5])


def read(path, **keys):
    spec = PeatDepth.model_construct(path=path, crs="EPSG:3059", **keys)
    return peat_depths.read(spec, shapely.box(*WHERE.box), WHERE, REACH, 20, path.parent)


def depths(found):
    return sorted(found.measured_m)


def remarks(found, kind):
    table = found.findings.table()
    return table.loc[table["cause"] == kind.cause, ["column", "value"]].to_numpy().tolist()


def warnings(found):
    table = found.findings.table()
    return set(table.loc[table["severity"] == "warning", "cause"])


@pytest.fixture
def probes(tmp_path):
    def read_probes(header, cells=IN_UNIT["m"], separator=";", **keys):
        lines = [f"1;560050;370050;{cells[0]}", f"2;560150;370050;{cells[1]}"]
        content = "\n".join([header, *lines]).replace(";", separator)
        (tmp_path / "p.txt").write_text(content, encoding="utf-8")
        return read(tmp_path / "p.txt", **keys)

    return read_probes


@pytest.fixture
def raster(tmp_path):
    def read_raster(cells, tags=None, job_unit=None, **band):
        place = {"crs": 3059, "transform": rasterio.Affine(100, 0, 560_000, 0, -100, 370_100)}
        with rasterio.open(tmp_path / "d.tif", "w", "GTiff", 2, 1, 1, dtype="int16", **place) as to:
            to.write(np.array([[cells]], "int16"))
            to.update_tags(1, **tags or {})
            for name, value in band.items():
                setattr(to, name, [value])
        return read(tmp_path / "d.tif", unit=job_unit)

    return read_raster


def test_a_job_converts_a_layers_depths():
    def on_peat(cells):
        return total(clear([PINE | PEAT], peat={"depth": layer([cells])}))

    assert on_peat({"Depth (DM)": 1.2}) == near(on_peat({"depth_m": 0.12}))


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("DepthDm", "dm"),
        ("PEATDEPTHDM", "dm"),
        ("depth2cm", "cm"),
        ("Peat thickness in decimeters", "dm"),
        ("Dziļums, mm", "mm"),
        ("Kūdras slāņa biezums decimetros", "dm"),
        ("Turbakihi paksus sentimeetrites", "cm"),
        ("Sügavus (detsimeetrit)", "dm"),
        ("Turpeen syvyys, desimetriä", "dm"),
        ("Turvepaksuus senttimetreinä", "cm"),
        ("Kūdra [cm]", "cm"),
        ("Depth\n;m;m;dm", "dm"),
        ("Depth\nUnit;m;m;dm", "dm"),
        ("Depth\n;;;(millimetres)", "mm"),
        ("Depth (dm)\n;;;peat", "dm"),
    ],
)
def test_a_heading_gives_the_unit(probes, heading, unit):
    found = probes(f"Nr;E;N;{heading}", IN_UNIT[unit])
    assert depths(found) == DEPTHS_M
    assert [value for _, value in remarks(found, peat_depths.UNIT_STATED)] == [unit]
    assert warnings(found) == set()


@pytest.mark.parametrize(
    "header",
    [
        "Nr X Y Depth (dm)",
        "Nr X (m) Y (m) Depth, dm",
        "Nr X Y Peat depth in dm",
        "Nr X Y Depth of peat [in dm]",
        'Nr X Y "Peat depth, dm"',
        "Nr X Y Depth\n- m m dm",
        "Nr X Y Depth\n(m) (m) (dm)",
        "Nr X Y Depth\n       dm",
        "Peat depths in dm, every 100 m\nNr X Y Depth",
    ],
)
def test_the_unit_in_a_list_with_spaces(probes, header):
    assert depths(probes(header, IN_UNIT["dm"], " ")) == DEPTHS_M


def test_headings_of_several_words_in_a_list_with_spaces(probes):
    found = probes("Nr X Y Water table depth Peat depth", ["0.3 0.5", "0.4 1.5"], " ")
    assert depths(found) == DEPTHS_M
    assert (
        "more words"
        in warnings(
            probes("Nr X Y Ground height Depth Z", ["9 1", "9 2"], " ", column="height")
        ).pop()
    )


def test_units_in_the_cells(probes):
    assert depths(probes("Nr X Y Depth", ["5 dm", ">15 dm"], " ")) == DEPTHS_M
    assert depths(probes("Nr;E;N;Depth", ["0,5", "1,5m"])) == DEPTHS_M
    assert 'row 3: "15 dm"' in refusal(probes, "Nr;E;N;Depth", ["0.5", "15 dm"])
    assert 'row 2: "5 dm"' in refusal(probes, "Nr;E;N;Depth (m)", ["5 dm", "15 dm"])


def test_a_column_of_units(probes):
    found = probes("Nr X Y Depth Unit", ["5 dm", "15 dm"], " ")
    assert (depths(found), warnings(found)) == (DEPTHS_M, set())
    assert depths(probes("Nr;E;N;Depth;Mērvienība", ["5;dm", "15;dm"])) == DEPTHS_M
    assert "no single unit" in refusal(probes, "Nr;E;N;Depth [0.1 m]", IN_UNIT["dm"])
    assert "no single unit" in refusal(probes, "Nr;E;N;Depth;Unit", ["0.5;m", "15;dm"])


def test_a_named_column_may_leave_out_its_unit(probes):
    assert depths(probes("Nr;E;N;Z\n;m;m;dm", IN_UNIT["dm"], column="Z")) == DEPTHS_M


def test_a_jobs_unit_against_the_files(probes):
    assert depths(probes("Nr;E;N;Depth", IN_UNIT["dm"], unit="dm")) == DEPTHS_M
    assert '"unit: m", but the file has "Depth dm"' in refusal(
        probes, "Nr;E;N;Depth dm", IN_UNIT["dm"], unit="m"
    )
    found = probes("Nr;E;N;depth_m", IN_UNIT["cm"], unit="cm")  # 150 m of peat can't be meant
    assert depths(found) == DEPTHS_M
    assert warnings(found) == {peat_depths.UNIT_OVERRULED.cause}


def test_a_doubtful_unit_gets_a_warning(probes):
    assert remarks(probes("Nr;E;N;Depth"), peat_depths.UNIT_ASSUMED) == [["Depth", ""]]
    assert warnings(probes("Nr;E;N;Depth", IN_UNIT["dm"])) == {peat_depths.WHOLE_METRES.cause}
    assert warnings(probes("Nr;E;N;Depth cm")) == {peat_depths.TOO_SHALLOW.cause}


@pytest.mark.parametrize(
    ("peat", "other"),
    [
        ("Peat (m)", "Water table depth (m)"),
        ("Kūdra", "Gruntsūdens dziļums"),
        ("Dziļums", "Urbuma dziļums"),
        ("Depth", "GW_depth"),
        ("Depth", "Peat excavation depth"),
        ("Turvas, m", "Veetaseme sügavus"),
        ("Turve (m)", "Kairaussyvyys"),
        ("Peat depth", "Depth"),
        ("Depth", "Sand thickness"),
    ],
)
def test_the_peats_column_is_told_from_other_depths(probes, peat, other):
    found = probes(f"Nr;E;N;{other};{peat}", ["0.3;0.5", "0.4;1.5"])
    assert depths(found) == DEPTHS_M
    assert remarks(found, peat_depths.COLUMN_TAKEN) == [[peat, ""]]


@pytest.mark.parametrize(
    "headings",
    [
        "H;Water table depth",
        "H;Drilling depth",
        "H;Põhjavee sügavus",
        "H;Water table\n;;;m;depth",
        "Peat (m);Depth (m)",
        "Peat depth 2019;Peat depth 2024",
    ],
)
def test_no_column_is_guessed(probes, headings):
    assert 'with "column"' in refusal(probes, f"Nr;E;N;{headings}", ["0.3;0.5", "0.4;1.5"])


def test_a_doubtful_column_gets_a_warning(probes):
    assert warnings(probes("Nr;E;N;Depth to rock")) == {peat_depths.COLUMN_DOUBTFUL.cause}
    assert depths(probes("Nr;E;N;Peat depth at borehole")) == DEPTHS_M
    assert warnings(probes("Nr;E;N;WT depth", column="WT depth")) == {peat_depths.NOT_PEAT.cause}


def test_the_cell_above_a_heading_counts_but_a_title_does_not(probes):
    assert 'with "column"' in refusal(probes, ";;;Water table\nNr;E;N;Depth")
    assert depths(probes(";m;m;dm\nNr;E;N;Depth", IN_UNIT["dm"])) == DEPTHS_M
    both = ";Coordinates, m;;Depth, dm;\nNr;E;N;Water;Peat"
    assert depths(probes(both, ["3;5", "4;15"])) == DEPTHS_M
    for above in ("Peat and water survey", ";Coordinates, m;;"):
        found = probes(f"{above}\nNr;E;N;Depth cm", IN_UNIT["cm"])
        assert (depths(found), warnings(found)) == (DEPTHS_M, set())


def test_a_flag_for_peat_is_no_depth(probes):
    assert depths(probes("Nr;E;N;Peat;Depth", ["1;0.5", "1;1.5"])) == DEPTHS_M
    maybe_cm = probes("Nr;E;N;Peat;Depth", ["50;2.5", "150;2.5"])
    assert warnings(maybe_cm) == {peat_depths.COLUMN_DOUBTFUL.cause}


def test_a_merged_heading_gives_its_unit_to_the_columns_below(tmp_path):
    rows = [["Nr", "E", "N", "Dziļums, dm"], [None, None, None, "ūdens", "kūdra"]]
    rows += [[1, 560_050, 370_050, 3, 5], [2, 560_150, 370_050, 4, 15]]
    merges = [(0, 0, 1, 0), (0, 1, 1, 1), (0, 2, 1, 2), (0, 3, 0, 4)]
    assert depths(read(save_book(tmp_path / "p.xlsx", rows, merges))) == DEPTHS_M


@pytest.mark.parametrize(
    ("cells", "band"),
    [
        ([5, 15], {"units": "dm"}),
        ([50, 150], {"units": "Centimetre"}),
        ([500, 1500], {"descriptions": "Peat depth, mm"}),
        ([5, 15], {"tags": {"UNITS": "decimeters"}}),
        ([50, 150], {"scales": 0.01}),
        ([0, 100], {"scales": 0.1, "offsets": 5, "units": "dm"}),
    ],
)
def test_a_raster_gives_its_unit(raster, cells, band):
    found = raster(cells, **band)
    assert depths(found) == DEPTHS_M
    assert warnings(found) == set()


def test_a_raster_that_disagrees_with_the_job(raster):
    assert 'the file has "dm"' in refusal(raster, [5, 15], job_unit="cm", units="dm")
    assert "scale 0.1" in refusal(raster, [5, 15], job_unit="dm", scales=0.1)
    assert warnings(raster([1, 2], units="t/ha")) == {peat_depths.UNKNOWN_UNIT.cause}
    assert warnings(raster([1, 2], descriptions="Water table")) == {peat_depths.NOT_PEAT.cause}
