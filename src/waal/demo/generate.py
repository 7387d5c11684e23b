"""Writes every demonstration file, in the forms that a user's own would take."""

from pathlib import Path

import numpy as np

from waal.demo import birds, fishing, observers
from waal.io.provenance import DEMO_LABEL
from waal.io.results import write_geotiff, write_table


def write_demo_files(folder: Path, seed: int) -> None:
    rng = np.random.default_rng(seed)
    tables = {f"{fishery}_hooks": fishing.effort_table(fishery, rng) for fishery in fishing.HOOKS_SOUTH_OF_30S}
    for name, values in birds.range_maps(rng).items():
        write_geotiff(folder / f"synthetic_{name}.tif", values.rename(name), {"basis": DEMO_LABEL})
    tables |= {"tracks": birds.track_table(rng), "counts": birds.count_table(rng)}
    tables |= {"studies": observers.study_table(rng), "observer_sets": observers.set_table(rng)}
    for name, table in tables.items():
        write_table(folder / f"synthetic_{name}.csv", table)
