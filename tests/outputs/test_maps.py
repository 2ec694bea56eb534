"""The report's maps, and what is read only for them."""

import warnings

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from lxml import etree
from matplotlib import style
from matplotlib.text import Text

import orgbalt_geo
from orgbalt_geo import api
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs import backgrounds
from orgbalt_geo.inputs.formats.rasters import View
from orgbalt_geo.jobs.deforestation.report import maps, scenarios
from orgbalt_geo.outputs.report import charts, page, sections
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.outputs.report.maps import canvas, labels
from orgbalt_geo.outputs.report.maps.canvas import Font, width_points
from tests.support import DRY, PEAT, PINE, X, Y, box, layer, pad, refusal

FOREST, BOG = DRY | PINE, PEAT | PINE
RED, BLUE = (200, 0, 0), (0, 0, 200)


@pytest.fixture
def doc():
    with style.context(charts.STYLE):
        yield Document("en", "", "")


def wind_farm(stands=None, footprint=None, **options):
    return {
        "job": "deforestation",
        "stands": layer([FOREST] * 3) if stands is None else stands,
        "scenarios": {"A": {"footprint": pad(10, 10, 90, 90) if footprint is None else footprint}},
    } | options


def finished(job, folder):
    with Engine(folder, 1, None, False) as engine:
        return scenarios.Run(**vars(api._calculate(orgbalt_geo.load_job(job), engine)))


def first(doc, run):
    return run.scenarios[0]


def panels(figure):
    """Each as the transform from the ground to pixels, and its box in pixels."""
    clipped = [one for one in figure.artists if one.get_clip_box() is not None]
    return list(
        {
            id(one.get_clip_box()): (one.get_transform(), one.get_clip_box()) for one in clipped
        }.values()
    )


def ground_box(figure, panel=0):
    to_pixels, pixels = panels(figure)[panel]
    return pixels.transformed(to_pixels.inverted())


def words_on(figure, font, panel=None):
    texts = [one for one in figure.artists if isinstance(one, Text)]
    lettered = [t for t in texts if (t.get_fontsize(), t.get_fontweight(), t.get_color()) == font]
    if panel is not None:
        lettered = [one for one in lettered if one.get_transform() is panels(figure)[panel][0]]
    return [one.get_text() for one in lettered]


def turbines(figure):
    return words_on(figure, labels.TURBINE.font)


def legend(figure):
    return words_on(figure, canvas.KEY)


def colours_at(figure, points):
    """As the PNG has them."""
    pixels = np.asarray(page.pixels(figure))
    x, y = panels(figure)[0][0].transform(points).astype(int).T
    return pixels[len(pixels) - 1 - y, x]


def write_raster(path, bands, crs="EPSG:3059", west=X, driver="GTiff", palette=None):
    """Its pixels are 10 m, from the corner of the stands."""
    bands = np.asarray(bands)
    count, height, width = bands.shape
    place = rasterio.Affine(10, 0, west, 0, -10, Y + 10 * height)
    with rasterio.open(path, "w", driver, width, height, count, crs, place, bands.dtype) as file:
        file.write(bands)
        if palette:
            file.write_colormap(1, palette)
    return path


def photo():
    """Red over the first stand, and blue over the second."""
    return np.tile(np.repeat(np.array([RED, BLUE], np.uint8).T, 10, axis=1)[:, None], (1, 10, 1))


def test_faulty_stands_around_the_site_are_drawn_and_count_for_nothing(tmp_path):
    bow_tie = shapely.Polygon([(X + 200, Y), (X + 300, Y + 100), (X + 300, Y), (X + 200, Y + 100)])
    rows = [FOREST, BOG | {"age": -5, "species": "?"}, {"soil": "cheese"}, FOREST]
    shapes = [box(0, 0, 100, 100), box(100, 0, 200, 100), bow_tie, box(9000, 0, 9100, 100)]
    run = finished(wind_farm(layer(rows, shapes)), tmp_path)
    ground = run.outcome.map_context.ground
    assert list(shapely.area(ground.stands.shapes)) == [10_000, 10_000, 5000]
    assert shapely.union_all(ground.peat).equals(shapes[1])
    plain = finished(wind_farm(layer([FOREST]), report=False), tmp_path)
    assert plain.outcome.map_context is None
    assert run.tables["summary"].equals(plain.tables["summary"])
    assert run.tables["problems"].empty
    assert list(run.outcome.layers) == list(plain.outcome.layers)


def test_the_first_site_layer_that_gives_a_soil_decides_the_peat(tmp_path):
    classes = write_raster(tmp_path / "soil.tif", np.ones((1, 10, 5), np.uint8), west=X + 150)
    site_layers = [
        {"path": classes, "classes": {1: DRY}},
        {"path": layer([{}], [box(180, 0, 260, 100)]), "everywhere": PEAT},
        {"path": layer([{}], [box(0, 0, 300, 100)]), "everywhere": {"nutrients": "poor"}},
    ]
    run = finished(wind_farm(layer([FOREST, BOG, FOREST]), site_layers=site_layers), tmp_path)
    peat = shapely.union_all(run.outcome.map_context.ground.peat)
    assert peat.equals(box(100, 0, 150, 100) | box(200, 0, 260, 100))


def test_a_site_layer_that_is_unreadable_beyond_the_footprint_is_named(doc, tmp_path):
    path = tmp_path / "peat.gpkg"
    layer([{}], [box(0, 0, 50, 50)]).to_file(path)
    run = finished(wind_farm(site_layers=[{"path": path, "everywhere": PEAT}]), tmp_path)
    path.write_bytes(b"")
    assert "Unreadable here: peat.gpkg" in legend(maps.layout(doc, first(doc, run)))


def test_layouts_share_their_extent_and_colours(doc, tmp_path):
    layouts = {"A": {"footprint": pad(10, 10, 90, 90)}, "B": {"footprint": pad(110, 10, 900, 90)}}
    run = finished(wind_farm(layer([FOREST, BOG]), scenarios=layouts), tmp_path)
    a, b = (maps.layout(doc, one) for one in run.scenarios)
    assert ground_box(a).extents == pytest.approx(ground_box(b).extents)
    assert ground_box(a).x0 < X + 10 and ground_box(a).x1 > X + 900
    words = [words_on(figure, canvas.SMALL) for figure in (a, b)]
    assert words[0] == words[1] and "EPSG:3059" in " ".join(words[0])
    assert legend(a) == ["Stands", "Peat soil"]
    assert legend(b) == ["Stands", "Peat soil", "Footprint with no stand"]
    assert turbines(a) == ["T1"]

    # The scale bar is as long as 200 m on the map, and a metre is as long northwards as eastwards.
    width, height = np.diff(panels(a)[0][0].transform([(X, Y), (X + 200, Y + 200)]), axis=0)[0]
    in_inches = [one for one in a.artists if one.get_transform() is a.dpi_scale_trans]
    bar = [one for one in in_inches if hasattr(one, "get_paths")][1]
    assert "200 m" in words[0]
    inches = np.ptp(np.vstack([path.vertices for path in bar.get_paths()])[:, 0])
    assert inches * a.dpi == pytest.approx(width) == pytest.approx(height)


def test_close_ups_have_one_scale_and_the_registers_short_numbers(doc, tmp_path):
    pine = {"zkat": 10, "mt": 4, "s10": 1, "a10": 70, "h10": 22, "d10": 24, "g10": 26, "n10": 0}
    ids = [{"kadastrs": "94010010001", "kvart": 4, "nog": 20 + n, "anog": n % 2} for n in range(8)]
    pads = [box(100 * n + 50, 30, 100 * n + 101, 70) for n in range(6)] + [box(660, 30, 1700, 70)]
    footprint = layer([{"turbine": f"T{n}"} for n in range(1, 8)], pads)
    run = finished(wind_farm(layer([pine | one for one in ids]), footprint), tmp_path)
    (six, figure), (last, other) = maps.close_ups(doc, first(doc, run))
    assert (six, last) == (["T1", "T2", "T3", "T4", "T5", "T6"], ["T7"])
    sides_m = [ground_box(figure, n).width for n in range(6)] + [ground_box(other).width]
    assert sides_m == pytest.approx([300] * 7)
    assert panels(figure)[0][1].width == pytest.approx(panels(other)[0][1].width)
    assert sorted(words_on(figure, labels.AFFECTED_STAND.font, 1)) == ["4-21-1", "4-22"]
    assert "4-20" in words_on(figure, labels.STAND.font, 1)
    assert words_on(other, canvas.HEADING) == ["T7 (a part)"]


def test_a_footprint_with_no_turbines_has_a_map_and_no_close_ups(doc, tmp_path):
    run = finished(wind_farm(footprint=layer([{}], [box(10, 10, 90, 90)])), tmp_path)
    assert turbines(maps.layout(doc, first(doc, run))) == []
    assert maps.close_ups(doc, first(doc, run)) == []


def test_planning_maps_show_turbines_exclusions_and_both_positions(doc, tmp_path):
    siting = {
        "max_move_m": 100,
        "min_spacing_m": 300,
        "exclusions": layer([{}], [box(200, 0, 300, 100)]),
    }
    run = finished(
        wind_farm(layer([BOG, FOREST, FOREST]), siting=siting, cost_map={"cell_m": 10}), tmp_path
    )
    costs, moves = maps.cost_map(doc, run), maps.siting(doc, first(doc, run))
    assert turbines(costs) == turbines(moves) == ["T1"]
    assert "Footprint: A" in legend(costs)
    assert {"Excluded ground", "As drawn", "As proposed", "Move"} <= set(legend(moves))


def test_a_label_is_as_wide_as_its_letters(doc):
    # A digit of DejaVu Sans is 1303/2048 of the font's size wide.
    assert width_points("00", Font(10)) == pytest.approx(2 * 10 * 1303 / 2048, rel=1e-3)


def test_any_letter_can_be_drawn_on_a_map_and_a_chart(tmp_path):
    names = ["T1 ✅", "風🌲", "$\\x$", "a\x01\x7f\x9fb", "\x02", "\u200d\ufe0f", "क א"]
    pads = [box(40 * n, 10, 40 * n + 30, 90) for n in range(len(names))]
    run = finished(wind_farm(footprint=layer({"turbine": names}, pads)), tmp_path)

    def document():
        doc = Document("en", "", "")
        doc.heading("Map")
        doc.picture("map", "", maps.layout(doc, first(doc, run)))
        doc.picture("chart", "", charts.bars(doc, names, dict.fromkeys(names, 1), "t"))
        return doc

    with warnings.catch_warnings(action="error"):
        drawn = page.draw(document, tmp_path)
    for image in drawn.images.values():
        texts = set(etree.parse(image.with_suffix(".svg")).getroot().itertext())
        assert {"T1 ✅", "風🌲", "$\\x$"} <= texts


@pytest.mark.parametrize("max_polygons", [8000, 0])
def test_a_regional_map_names_each_region_once(doc, tmp_path, monkeypatch, max_polygons):
    monkeypatch.setattr(sections, "MAX_MAPPED_POLYGONS", max_polygons)
    names = [{"parish": name} for name in ("Ēvele", "Ēvele", "$a$")]
    job = {"job": "projection", "stands": layer([FOREST] * 3), "years": 2, "group_by": layer(names)}
    run = finished(job, tmp_path)
    doc.heading("Map")
    sections.layer_map(doc, run.outcome, "stands", "")
    assert sorted(words_on(doc.blocks[-1].figure, labels.REGION.font)) == ["$a$", "Ēvele"]


@pytest.mark.parametrize("kind", ["geotiff", "palette", "world file", "16 bits"])
def test_a_picture_lies_in_its_place(tmp_path, kind):
    path, spec, expected = tmp_path / "photo.tif", {}, [RED, BLUE]
    if kind == "palette":
        write_raster(path, (photo()[2:] > 0).astype(np.uint8), palette={0: RED, 1: BLUE})
    elif kind == "world file":
        path, spec = (
            write_raster(tmp_path / "scan.png", photo(), driver="PNG"),
            {"crs": "EPSG:3059"},
        )
        (tmp_path / "scan.png.aux.xml").unlink()
        (tmp_path / "scan.pgw").write_text(f"10\n0\n0\n-10\n{X + 5}\n{Y + 95}\n")
    elif kind == "16 bits":
        write_raster(path, photo().astype(np.uint16) * 20)
        expected = [(255, 0, 0), (0, 0, 255)]
    else:
        write_raster(path, photo())
    run = finished(wind_farm(document={"background": {"path": path} | spec}), tmp_path)
    context = run.outcome.map_context
    view = View(box(0, 0, 300, 100).bounds, context.view.crs, 10)
    row = backgrounds.picture(context.backgrounds.tiles, view)[:, 5].T
    assert row.tolist() == [[*expected[0], 255]] * 10 + [[*expected[1], 255]] * 10 + [[0] * 4] * 10


def test_backgrounds_in_other_systems_reach_the_map(doc, tmp_path):
    # EPSG:25884 is EPSG:3059 with 6,000 km more of northing.
    path = tmp_path / "photo.tif"
    place = rasterio.Affine(10, 0, X, 0, -10, Y + 6_000_100)
    with rasterio.open(path, "w", "GTiff", 20, 10, 3, "EPSG:25884", place, "uint8") as file:
        file.write(photo())
    shapes = [box(0, 0, 50, 50), box(0, 0, 70, 70).exterior, shapely.Point(X, Y)]
    shapes[1] = shapely.LineString(shapes[1])
    layer([{}] * 3, shapes).to_crs(4326).to_file(tmp_path / "ditches.geojson")
    run = finished(
        wind_farm(document={"background": [path, tmp_path / "ditches.geojson"]}), tmp_path
    )
    figure = maps.layout(doc, first(doc, run))
    # The picture is 70% opaque over white, so 200 becomes 216.5 and 0 becomes 76.5.
    faded = np.array([(216.5, 76.5, 76.5), (76.5, 76.5, 216.5)])
    assert colours_at(figure, [(X + 95, Y + 50), (X + 105, Y + 50)]) == pytest.approx(faded, abs=2)
    assert "ditches" in legend(figure)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("cut short", "can't be read"),
        ("virtual", "can't be read as a raster"),
        ("virtual overviews", "refers to other files"),
        ("elsewhere", "lies wholly outside the maps"),
        ("no CRS", "has no CRS"),
        ("missing", "no such file"),
    ],
)
def test_a_bad_background_is_refused_before_calculating(tmp_path, fault, words):
    path, crs = tmp_path / "photo.tif", None if fault == "no CRS" else "EPSG:3059"
    write_raster(path, np.tile(photo(), (1, 5, 5)), crs, X - 50_000 * (fault == "elsewhere"))
    virtual = b'<VRTDataset rasterXSize="1" rasterYSize="1"></VRTDataset>'
    if fault == "cut short":
        path.write_bytes(path.read_bytes()[:5000])
    elif fault == "virtual":
        path.write_bytes(virtual)
    elif fault == "virtual overviews":
        (tmp_path / "photo.tif.ovr").write_bytes(path.read_bytes())
        (tmp_path / "photo.tif.ovr.ovr").write_bytes(virtual)
    elif fault == "missing":
        path.unlink()
    job = wind_farm(document={"background": path})
    message = refusal(api.check, job)
    assert "photo.tif" in message and words in message
    assert not (api.check(job | {"report": False})["severity"] == "error").any()


def test_a_job_with_no_map_refuses_a_background(tmp_path):
    areas = pd.DataFrame([PINE | DRY | {"area_ha": 10}])
    job = {"job": "projection", "stands": areas, "document": {"background": tmp_path / "photo.tif"}}
    assert "this job has no map" in refusal(orgbalt_geo.run, job)
