"""`make bench`. Name benchmarks with ONLY="growth tuck"; DATA=folder adds those on the real study."""

import argparse
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks import models, pipeline, release, survival

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("only", nargs="*")
parser.add_argument("--data", type=lambda text: Path(text).resolve())
options = parser.parse_args()
# A child process starts with its parent's peak memory, so those that measure memory go before the parent grows.
benchmarks = {
    "release": lambda: release.against_release(options.data),
    "studies": lambda: pipeline.studies(options.data),
    "comparison": lambda: pipeline.comparison(options.data),
    "fine_grid": lambda: pipeline.fine_grid(options.data),
    "monthly_maps": lambda: pipeline.monthly_maps(options.data),
    "draws": pipeline.draws,
    "sweep": lambda: pipeline.sweep(options.data),
    "closures": pipeline.closures,
    "large_table": pipeline.large_table,
    **{
        each.__name__: each
        for each in (models.growth, models.observer, models.tuck, models.viability, models.pair_bonds, models.smoothing)
    },
    "survival": survival.survival,
}
if unknown := set(options.only) - set(benchmarks):
    parser.error(f"no benchmark {', '.join(unknown)}; the choices are {', '.join(benchmarks)}")
if not options.data:
    print("The real study is left out; give DATA=folder to measure it.")
with threadpool_limits(1):
    for name in options.only or benchmarks:
        for result in benchmarks[name]():
            print(result, flush=True)
