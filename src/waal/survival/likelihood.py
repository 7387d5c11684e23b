"""The hidden-Markov likelihood of every model, conditional on first capture, and its exact gradient.

Birds of one `stratum` share their rates. Rates are shaped (interval, stratum, state): phi is survival over
the interval, psi the moves of survivors (with a last axis for where to), and p capture at its end. `start` is
the share of each state among birds first seen with each event. `shows` gives the event by which a state is seen.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from waal.survival.histories import Histories

_TINY = 1e-300


@dataclass(frozen=True)
class Rates:
    phi: np.ndarray
    p: np.ndarray
    psi: np.ndarray
    start: np.ndarray


class Likelihood:
    def __init__(self, histories: Histories, stratum: np.ndarray, shows: np.ndarray) -> None:
        events, first, intervals = histories.events, histories.first, histories.occasions - 1
        self.freq, self._first_event = histories.table.freq.to_numpy(float), events[np.arange(len(first)), first]
        # The events are not seen, each state, no visit if there is any such, and last a bird that is no longer followed.
        has_misses = bool(histories.missed.any())
        kinds = len(histories.states) + 2 + has_misses
        events, self._absent = np.where(histories.missed, kinds - 2, events), [0, kinds - 2] if has_misses else [0]
        gone = histories.table.lost.to_numpy()[:, None] & (np.arange(histories.occasions) > histories.last[:, None])
        steps = np.arange(intervals) * (stratum.max() + 1) + stratum[:, None]
        steps = steps * kinds + np.where(gone, kinds - 1, events)[:, 1:]
        # Histories are in order of first capture, so those under way in an interval are the first so many.
        self._steps = [steps[: np.searchsorted(first, interval, "right"), interval] for interval in range(intervals)]
        taken = np.concatenate(self._steps)
        size = (intervals * (stratum.max() + 1) * kinds, len(taken))
        self._add_up = sparse.csr_array((np.ones(len(taken)), (taken, np.arange(len(taken)))), size)
        self._seen = (np.arange(kinds)[:, None] == shows) * (shows > 0)
        self._unseen = np.isin(np.arange(kinds), self._absent)[:, None] * np.ones(len(shows))
        self._seen[self._absent[1:]] = True

    def _emissions(self, rates: Rates) -> np.ndarray:
        return self._unseen + (self._seen - self._unseen) * rates.p[:, :, None]

    def _matrices(self, rates: Rates) -> np.ndarray:
        """For every interval, stratum and event: the chance of each move together with that event. The last state is dead."""
        emissions = self._emissions(rates)
        live = emissions.shape[-1]
        matrices = np.zeros((*emissions.shape[:3], live + 1, live + 1), np.result_type(*vars(rates).values()))
        matrices[..., :live, :live] = (rates.phi[..., None] * rates.psi)[:, :, None] * emissions[..., None, :]
        for event in self._absent:
            matrices[:, :, event, :live, live], matrices[:, :, event, live, live] = 1 - rates.phi, 1
        matrices[:, :, -1] = np.eye(live + 1)
        return np.ascontiguousarray(np.moveaxis(matrices.reshape(-1, live + 1, live + 1), 0, -1))

    def _forward(self, rates: Rates) -> tuple[np.ndarray, list[tuple[np.ndarray, np.ndarray]]]:
        matrices, trail = self._matrices(rates), []
        state = np.zeros((len(matrices), len(self.freq)), matrices.dtype)
        state[:-1] = rates.start.T[:, self._first_event]
        for steps in self._steps:
            before, moves = state[:, : len(steps)].copy(), matrices.take(steps, axis=2)
            np.einsum("ih,ijh->jh", before, moves, out=state[:, : len(steps)])
            trail.append((before, moves))
        return state.sum(axis=0), trail

    def chances(self, rates: Rates) -> np.ndarray:
        """The probability of each history."""
        return self._forward(rates)[0]

    def with_gradient(self, rates: Rates) -> tuple[float, Rates]:
        """-ln L, and its slope with respect to every rate, by one pass forward and one back."""
        chances, trail = self._forward(rates)
        chances, size = np.maximum(chances, _TINY), rates.phi.shape[-1] + 1
        after = np.tile(-self.freq / np.maximum(chances, 1e-200), (size, 1))
        outer, end = np.empty((size - 1, size, self._add_up.shape[1])), self._add_up.shape[1]
        for before, moves in reversed(trail):
            count = before.shape[1]
            np.multiply(before[:-1, None], after[None, :, :count], out=outer[:, :, end - count : end])
            after[:, :count], end = np.einsum("ijh,jh->ih", moves, after[:, :count]), end - count
        by_matrix = np.stack([self._add_up @ row for row in outer.reshape((size - 1) * size, -1)], axis=-1)
        by_matrix = by_matrix.reshape(*rates.phi.shape[:2], -1, size - 1, size)
        live, moving = by_matrix[..., :-1], rates.phi[..., None] * rates.psi
        by_move = np.einsum("tceij,tcej->tcij", live, self._emissions(rates))
        slopes = Rates(
            phi=(by_move * rates.psi).sum(axis=-1) - sum(by_matrix[:, :, event, :, -1] for event in self._absent),
            p=(np.einsum("tceij,tcij->tcej", live, moving) * (self._seen - self._unseen)).sum(axis=2),
            psi=by_move * rates.phi[..., None],
            start=np.transpose([np.bincount(self._first_event, row, len(rates.start)) for row in after[:-1]]),
        )
        return -float(self.freq @ np.log(chances)), slopes
