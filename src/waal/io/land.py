"""The coastline that ships with the package: Natural Earth 1:50m land (public domain), simplified."""

from functools import cache
from importlib.resources import files

import numpy as np
import shapely

from waal.spatial.grid import WORLD
from waal.spatial.shapes import cover


@cache
def land() -> shapely.Geometry:
    return shapely.from_geojson((files("waal") / "assets" / "land.geojson").read_text("utf-8"))


@cache
def sea() -> np.ndarray:
    """The share of each WORLD cell that is water."""
    return 1 - cover(WORLD, land())


def is_land(lat: np.ndarray, lon: np.ndarray) -> np.ndarray:
    shapely.prepare(land())
    return shapely.contains_xy(land(), (lon + 180) % 360 - 180, lat)
