import gc
import os
from importlib import import_module
from pathlib import Path

import pytest
import scipy.optimize  # noqa: F401  (loads its BLAS, so that the limit below reaches it)
from helpers import TinyStudy, Workspace
from hypothesis import settings
from threadpoolctl import threadpool_limits

import waal.bycatch
from waal.bycatch.comparison import local_share_sensitivity

_DRAWING = [
    *("waal.report", "waal.report.main_job_figures", "waal.report.uncertainty"),
    *(f"waal.published.{name}" for name in ("tuck", "mills_ryan", "veran", "baker_wise")),
]
_OF_LATER_STEPS = ("test_alternatives", "test_calibration", "test_deaths_by_year", "test_monitoring", "test_staleness")
_ALWAYS_BUILT = ("intervals_figure", "models_figure", "new_figure")
for name in _DRAWING:  # Now, so that none ever imports a stand-in.
    import_module(name)

for name in ("MAKELEVEL", "MAKEFLAGS"):  # The tests must not differ for being started by `make test`.
    os.environ.pop(name, None)
threadpool_limits(1)
gc.set_threshold(100_000)
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of reference cases and real data, which is not part of the project."""
    if not os.environ.get("WAAL_SHARED"):
        pytest.skip("set WAAL_SHARED to the folder of reference cases and real data")
    return Path(os.environ["WAAL_SHARED"]).resolve()


@pytest.fixture
def no_figures(monkeypatch, request):
    """Figures are not drawn, since that is most of a small run's time. Only the report's tests build most of them."""
    unbuilt = ("_figure", "_bars") if request.path.parent.name != "report" else ()
    for module in map(import_module, _DRAWING):
        for name in dir(module):
            if name == "map_figure" or (name.endswith(unbuilt) and name not in _ALWAYS_BUILT):
                monkeypatch.setattr(module, name, lambda *given, **options: None)
    monkeypatch.setattr("waal.report.maps.map_figure", lambda *given, **options: None)
    monkeypatch.setattr("waal.report.main_job_figures.fishery_bars", lambda *given: None)
    monkeypatch.setattr("waal.steps.writer.fingerprint", lambda *given: "")
    monkeypatch.setattr("waal.steps.writer.save_figure", lambda figure, path, *notes: path.write_bytes(b""))


def _at_one_limit(hooks, birds, settings, pair_counts):
    return local_share_sensitivity(hooks, birds, settings.model_copy(update={"other_north_limits": []}), pair_counts)


@pytest.fixture
def tiny(tmp_path, no_figures, monkeypatch, request):
    """Tests of later steps do without the flushing, GeoTIFFs and other northern limits that none of them reads."""
    monkeypatch.setattr("waal.pipeline.output_folder._flush", lambda path: None)
    if request.path.parent.name != "pipeline":  # The tests already fill both cores, so a fork only costs time.
        monkeypatch.setenv("WAAL_JOBS", "1")
    if request.path.parent.name in ("management", "published") or request.path.stem in _OF_LATER_STEPS:
        monkeypatch.setattr("waal.io.results.write_geotiff", lambda *given: None)
        monkeypatch.setattr(waal.bycatch, "local_share_sensitivity", _at_one_limit)
    return TinyStudy(tmp_path / "study")


@pytest.fixture
def work(tiny, tmp_path, monkeypatch):
    """A folder from `waal init`, which is being worked in, with a tiny study that runs quickly."""
    return Workspace(tmp_path / "work", tiny, monkeypatch)
