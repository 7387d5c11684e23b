import numpy as np
import pytest
from helpers import albatross
from hypothesis import given, strategies as st

from waal.demography import growth
from waal.demography.life_cycle import projection_matrix, vital_rates
from waal.demography.matrix import dominant_vector


def pattern(kind, size, rng):
    if kind == "periodic":
        return np.roll(np.eye(size), 1, axis=0)
    entries = rng.random((size, size)) < (0.9 if kind == "dense" else 0.3)
    if kind == "reducible":
        entries[: size // 2, size // 2 :] = False
    return np.tril(entries, -1) if kind == "nilpotent" else entries


@pytest.mark.parametrize("kind", ["dense", "sparse", "reducible", "periodic", "nilpotent", "signed"])
@given(seed=st.integers(0, 10_000), size=st.integers(1, 12), spread=st.sampled_from([0, 0.02, 0.3, 2]))
def test_growth_rate_agrees_with_lapack(kind, seed, size, spread):
    rng = np.random.default_rng(seed)
    typical = pattern(kind, size, rng) * rng.uniform(-(kind == "signed"), 1, (size, size))
    stack = typical * rng.lognormal(0, spread, (300, size, size)) * (rng.random((300, size, size)) > spread / 20)
    np.testing.assert_allclose(
        growth.growth_rate(stack), np.abs(np.linalg.eigvals(stack)).max(axis=1), rtol=0, atol=1e-10
    )


def test_albatross_matrices_hardly_need_lapack(monkeypatch):
    rng, cycle, asked = np.random.default_rng(0), albatross(), []
    stack = projection_matrix(
        cycle, {key: value * rng.uniform(0.95, 1, (2, 1000)) for key, value in vital_rates(cycle).items()}
    )
    expected, lapack = np.abs(np.linalg.eigvals(stack)).max(axis=-1), growth._by_lapack
    monkeypatch.setattr(growth, "_by_lapack", lambda matrices: asked.append(len(matrices)) or lapack(matrices))
    np.testing.assert_allclose(growth.growth_rate(stack), expected, rtol=0, atol=1e-12)
    assert sum(asked) < 20


def test_the_first_guess_is_so_near_that_a_few_eliminations_settle_albatross_matrices(monkeypatch):
    rng, cycle, pivots, tried = np.random.default_rng(0), albatross(), growth._pivots, []
    rates = {key: value * rng.uniform(0.95, 1, 1000) for key, value in vital_rates(cycle).items()}
    monkeypatch.setattr(growth, "_pivots", lambda *given: tried.append(given[-1]) or pivots(*given))
    found = growth.growth_rate(projection_matrix(cycle, rates))
    assert tried[1] == pytest.approx(found, abs=0.005)
    assert len(tried) <= 8


def test_a_stack_has_the_stable_stages_worked_by_hand():
    # Each has lambda = 1: an ordinary life cycle, one that breeds once, and one whose second stage is never reached.
    stack = np.array([[[0, 0.6], [0.5, 0.7]], [[0, 2], [0.5, 0]], [[1, 0.3], [0, 0.4]]])
    structure = dominant_vector(stack)
    assert structure / structure.sum(axis=1, keepdims=True) == pytest.approx(
        np.array([[3 / 8, 5 / 8], [2 / 3, 1 / 3], [1, 0]]), rel=1e-12, abs=0
    )
