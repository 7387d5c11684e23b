import geopandas
import numpy as np
import pytest
import shapely
from hypothesis import example, given, strategies as st

from waal.config.effort import PolygonFile
from waal.errors import StudyError
from waal.io.polygons import read_polygons
from waal.spatial.outlines import plain_shape
from waal.spatial.shapes import wrapped

AROUND = np.arange(0, 360, 30)
# Each is an outline, any hole, and its area in square degrees.
SHAPES = {
    "box": ([(0, -50), (20, -50), (20, -40), (0, -40)], None, 200),
    "wide box with a hole": (
        [(0, -60), (100, -60), (200, -60), (200, -30), (100, -30), (0, -30)],
        [(90, -50), (110, -50), (110, -40), (90, -40)],
        5800,
    ),
    "diamond": ([(0, -50), (60, -60), (120, -50), (60, -40)], None, 1200),
    "cap": ([(lon, -60) for lon in AROUND], None, 360 * 30),
    "ring round the pole": ([(lon, -60) for lon in AROUND[::-1]], [(lon, -80) for lon in AROUND], 360 * 20),
    "northern cap": ([(lon, 70) for lon in AROUND], None, 360 * 20),
    "sector": ([(0, -60), (40, -60), (20, -90)], None, 1200),
    "box to the pole": ([(0, -60), (40, -60), (40, -90), (0, -90)], None, 1200),
    "bow tie": ([(0, -50), (20, -40), (20, -50), (0, -40)], None, 100),
}
CONVENTIONS = {
    "-180 up to 180": lambda lon: (lon + 180) % 360 - 180,
    "over -180 to 180": lambda lon: 180 - (180 - lon) % 360,
    "0 to 360": lambda lon: lon % 360,
    "unwrapped": lambda lon: lon,
}


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize("name", SHAPES)
@given(turn=st.integers(-18, 35).map(lambda tens: 10 * tens) | st.floats(-180, 360).map(lambda turn: round(turn, 3)))
@example(turn=180)
@example(turn=160)
@example(turn=120)
@example(turn=340)
def test_area_is_the_same_under_any_rotation_in_longitude(name, convention, turn):
    outline, hole, area = SHAPES[name]
    outline, *holes = (
        [(CONVENTIONS[convention](lon + turn), lat) for lon, lat in ring] for ring in (outline, hole) if ring
    )
    shape = plain_shape(shapely.Polygon(outline, holes), False, "")
    assert shape.area == pytest.approx(area)
    assert shapely.box(-180, -90, 180, 90).covers(shape)


@pytest.mark.parametrize(
    ("shape", "area"),
    [
        (shapely.box(-180, -60, 180, -30), 360 * 30),
        (shapely.box(0, -60, 360, -30), 360 * 30),
        (shapely.box(-180, -90, 180, -60), 360 * 30),
        (shapely.box(-180, -60, 10, -30), 190 * 30),
        (shapely.box(100, -60, 300, -30), 200 * 30),
        (
            shapely.Polygon(
                [(179, -60), (180, -60), (-180, -60), (-179, -60), (-179, -70), (-180, -70), (180, -70), (179, -70)]
            ),
            20,
        ),
    ],
)
def test_outlines_that_touch_the_edge_of_the_map(shape, area):
    assert plain_shape(shape, False, "").area == pytest.approx(area)


def test_a_layer_and_a_missing_coordinate_system_are_asked_for_and_used(tmp_path):
    path, cap = tmp_path / "zones.gpkg", shapely.Point(0, 0).buffer(1_000_000, 64)
    with pytest.warns(UserWarning, match="crs"):
        for layer, shape in (("cap", cap), ("slice", cap & shapely.box(0, 0, 2e6, 2e6))):
            geopandas.GeoDataFrame(geometry=[shape]).to_file(path, layer=layer)
    with pytest.raises(StudyError, match="set `layer`.*cap, slice"):
        read_polygons(PolygonFile(path=path))
    with pytest.raises(StudyError, match="`crs`"):
        read_polygons(PolygonFile(path=path, layer="cap"))
    whole, quarter = (
        read_polygons(PolygonFile(path=path, layer=layer, crs="EPSG:6932"))[""] for layer in ("cap", "slice")
    )
    assert whole.area == pytest.approx(360 * 8.96, rel=0.005)  # A degree is 111.7 km there.
    assert quarter.area == pytest.approx(whole.area / 4, rel=0.002)


@pytest.mark.parametrize("west", [-180.5, 179.5])
def test_half_a_degree_past_180_comes_round_to_the_other_side(west):
    shape = wrapped(shapely.box(west, -50, west + 1, -40))
    assert (shape.bounds, shape.area) == ((-180, -50, 180, -40), 10)
