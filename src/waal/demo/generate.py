"""Writes every demonstration file, in the forms that a user's own would take."""

from pathlib import Path

import numpy as np

from waal.demo import birds, fishing, observers, ringing
from waal.io.provenance import DEMO_LABEL
from waal.io.results import write_geotiff, write_table


def write_demo_files(folder: Path, seed: int) -> None:
    fleets, ranges, tracks, counts, studies, sets, rings = np.random.default_rng(seed).spawn(7)
    effort = {fishery: fishing.effort_table(fishery, fleets) for fishery in fishing.HOOKS_SOUTH_OF_30S}
    tables = {
        **{f"{fishery}_hooks": table for fishery, table in effort.items()},
        "tracks": birds.track_table(tracks),
        "counts": birds.count_table(list(effort.values()), counts),
        "studies": observers.study_table(studies),
        "observer_sets": observers.set_table(sets),
        "capture_histories": ringing.history_table(effort["demersal"], rings),
    }
    for name, table in tables.items():
        write_table(folder / f"synthetic_{name}.csv", table)
    for name, values in birds.range_maps(ranges).items():
        write_geotiff(folder / f"synthetic_{name}.tif", values.rename(name), {"basis": DEMO_LABEL})
