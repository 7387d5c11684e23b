"""The hidden-Markov likelihood of every model, conditional on first capture, and its exact gradient.

Birds of one `stratum` share their rates. Rates are shaped (interval, stratum, state): phi is survival over
the interval, psi the moves of survivors (with a last axis for where to), and p capture at its end. `start` is
the share of each state among birds first seen with each event. `shows` gives the event by which a state is seen.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from waal.demography.histories import Histories

Trail = list[tuple[np.ndarray, np.ndarray]]
_TINY = 1e-300


@dataclass(frozen=True)
class Rates:
    phi: np.ndarray
    p: np.ndarray
    psi: np.ndarray
    start: np.ndarray


def _states_first(values: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(values.transpose(*range(2, values.ndim), 0, 1))


def _states_last(values: np.ndarray) -> np.ndarray:
    return values.transpose(-2, -1, *range(values.ndim - 2))


class Likelihood:
    def __init__(self, histories: Histories, stratum: np.ndarray, shows: np.ndarray) -> None:
        events = histories.events
        first = histories.first
        intervals = histories.occasions - 1
        self.freq = histories.table.freq.to_numpy(float)
        self._first_event = events[np.arange(len(first)), first]
        # The events are not seen, each state, no visit if there is any such, and last a bird that is no longer followed.
        has_misses = bool(histories.missed.any())
        kinds = len(histories.states) + 2 + has_misses
        events = np.where(histories.missed, kinds - 2, events)
        self._absent = [0, kinds - 2] if has_misses else [0]
        gone = histories.table.lost.to_numpy()[:, None] & (np.arange(histories.occasions) > histories.last[:, None])
        strata = stratum.max() + 1
        events = np.where(gone, kinds - 1, events)
        steps = (events[:, 1:] * intervals + np.arange(intervals)) * strata + stratum[:, None]
        # Histories are in order of first capture, so those under way in an interval are the first so many.
        self._steps = [steps[: np.searchsorted(first, interval, "right"), interval] for interval in range(intervals)]
        taken = np.concatenate(self._steps)
        size = (kinds * intervals * strata, len(taken))
        self._add_up = sparse.csr_array((np.ones(len(taken)), (taken, np.arange(len(taken)))), size)
        # By state and event: the chance of the event if p is 0, and how much it rises with p.
        seen = (shows[:, None] == np.arange(kinds)) * (shows[:, None] > 0)
        seen[:, self._absent[1:]] = True
        unseen = np.isin(np.arange(kinds), self._absent) * np.ones((len(shows), 1))
        self._if_unseen = unseen[..., None, None]
        self._with_p = (seen - unseen)[..., None, None]

    def _parts(self, rates: Rates) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """phi by state, psi by both states, and each event's chance by state; and all by interval and stratum.

        The long axes come last, where numpy is quickest.
        """
        phi, psi, p = (_states_first(each) for each in (rates.phi, rates.psi, rates.p))
        return phi, psi, self._if_unseen + self._with_p * p[:, None]

    def _matrices(self, phi: np.ndarray, psi: np.ndarray, emissions: np.ndarray) -> np.ndarray:
        """The chance of each move together with an event, for every event, interval and stratum. The last state is dead."""
        live = len(phi)
        matrices = np.zeros((live + 1, live + 1, *emissions.shape[1:]), np.result_type(phi, psi, emissions))
        np.multiply((phi[:, None] * psi)[:, :, None], emissions, out=matrices[:live, :live])
        for event in self._absent:
            matrices[:live, live, event] = 1 - phi
            matrices[live, live, event] = 1
        matrices[:, :, -1] = np.eye(live + 1)[..., None, None]
        return matrices.reshape(live + 1, live + 1, -1)

    def _forward(self, matrices: np.ndarray, start: np.ndarray) -> tuple[np.ndarray, Trail]:
        """The probability of each history, and for each interval the states before it and the matrices taken."""
        trail = []
        state = np.zeros((len(matrices), len(self.freq)), np.result_type(matrices, start))
        state[:-1] = start.T[:, self._first_event]
        for steps in self._steps:
            before = state[:, : len(steps)].copy()
            moves = matrices.take(steps, axis=2)
            np.einsum("ih,ijh->jh", before, moves, out=state[:, : len(steps)])
            trail.append((before, moves))
        return state.sum(axis=0), trail

    def chances(self, rates: Rates) -> np.ndarray:
        """The probability of each history."""
        return self._forward(self._matrices(*self._parts(rates)), rates.start)[0]

    def _backward(self, trail: Trail, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The slopes of the weighted sum of the chances, by the living rows of each matrix and by each first state."""
        size = len(trail[0][0])
        after, end = np.tile(weights, (size, 1)), self._add_up.shape[1]
        by_step = np.empty((size - 1, size, end))
        for before, moves in reversed(trail):
            count = before.shape[1]
            np.multiply(before[:-1, None], after[None, :, :count], out=by_step[:, :, end - count : end])
            after[:, :count] = np.einsum("ijh,jh->ih", moves, after[:, :count])
            end -= count
        return np.array([[self._add_up @ steps for steps in row] for row in by_step]), after[:-1]

    def with_gradient(self, rates: Rates) -> tuple[float, Rates]:
        """-ln L, and its slope with respect to every rate, by one pass forward and one back."""
        phi, psi, emissions = self._parts(rates)
        chances, trail = self._forward(self._matrices(phi, psi, emissions), rates.start)
        by_matrix, by_first_state = self._backward(trail, -self.freq / np.maximum(chances, 1e-200))
        by_matrix = by_matrix.reshape(len(phi), -1, *emissions.shape[1:])
        living = by_matrix[:, :-1]
        dying = by_matrix[:, -1, self._absent].sum(axis=1)
        by_move = (living * emissions).sum(axis=2)
        by_emission = (living * (phi[:, None] * psi)[:, :, None]).sum(axis=0)
        slopes = Rates(
            phi=_states_last((by_move * psi).sum(axis=1) - dying),
            p=_states_last((by_emission * self._with_p).sum(axis=1)),
            psi=_states_last(by_move * phi[:, None]),
            start=np.transpose([np.bincount(self._first_event, row, len(rates.start)) for row in by_first_state]),
        )
        return -float(self.freq @ np.log(np.maximum(chances, _TINY))), slopes
