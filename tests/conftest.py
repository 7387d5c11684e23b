import os
from pathlib import Path

import pytest
import scipy.optimize  # noqa: F401  (loads its BLAS, so that the limit below reaches it)
from helpers import TinyStudy
from hypothesis import settings
from threadpoolctl import threadpool_limits

threadpool_limits(1)
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of reference cases and real data, which is not part of the project."""
    if not os.environ.get("WAAL_SHARED"):
        pytest.skip("set WAAL_SHARED to the folder of reference cases and real data")
    return Path(os.environ["WAAL_SHARED"]).resolve()


@pytest.fixture
def no_figures(monkeypatch):
    """Figures are built but not drawn, since drawing is most of a small run's time."""
    monkeypatch.setattr("waal.pipeline.writer.save_figure", lambda figure, path, *notes: path.write_bytes(b""))


@pytest.fixture
def tiny(tmp_path, no_figures):
    return TinyStudy(tmp_path / "study")
