"""A named model, such as phi(t)p(t+A)psi(U+A), as a function of its coefficients."""

from collections.abc import Collection, Sequence
from itertools import pairwise, permutations

import numpy as np
import pandas as pd

from waal.config.survival import HIDDEN, UNOBSERVABLE, formulas
from waal.demography.histories import UNKNOWN_AGE, Histories
from waal.errors import StudyError, require_known
from waal.published.veran.design import Design, build_design
from waal.published.veran.likelihood import Likelihood, Rates

_SHARE = "share in class 1"


def _logistic(values: np.ndarray) -> np.ndarray:
    return (1 + np.tanh(values / 2)) / 2  # Unlike scipy's expit, this takes complex numbers.


class Model:
    """A capture-recapture model of survival (phi), recapture (p) and movement between states (psi).

    Without psi, all states count as one. With it, every move has its own coefficient for each term.

    Args:
        name: The model in the usual notation, such as `phi(t)p(.)`.
        histories: The `Histories`.
        covariates: A row for each interval between occasions.
        identity: Those of phi and p that have the identity link, and not the logit.
        age_classes: The age in years at which each class starts.

    Source:
        Veran et al. (2007); see docs/methods.md. It is checked against MARK.

    Example:
        >>> Model("phi(.)p(.)", Histories.of(["111", "110", "101", "100"])).name
        'phi(.)p(.)'
    """

    def __init__(
        self,
        name: str,
        histories: Histories,
        covariates: pd.DataFrame | None = None,
        identity: Collection[str] = (),
        age_classes: Sequence[int] = (0, 1),
    ) -> None:
        terms = formulas(name)
        for rate in identity:
            require_known("rate with an identity link called", rate, ("phi", "p"))
        variables = {variable for formula in terms.values() for term in formula for variable in term}
        by_age = bool(variables & {"age", "A"})
        if by_age and (unknown := histories.table.freq[histories.table.age == UNKNOWN_AGE].sum()):
            raise StudyError(
                f"it uses age, which is blank for {unknown:,} of the birds. Fill those in, or list `models` without age or A."
            )
        self.name, self.identity = name, identity
        self.histories = histories = histories.simplified("psi" in terms, "group" in variables, by_age)
        self._choose_states(variables, "psi" in terms)
        born = (histories.first - histories.table.age) * by_age
        strata = pd.DataFrame({"group": histories.table.group, "born": born, "first": histories.first}).groupby(
            ["group", "born"]
        )
        self.likelihood = Likelihood(histories, strata.ngroup().to_numpy(), self._shows)
        self._shape = (histories.occasions - 1, strata.ngroups, len(self.states))
        self.designs = self._designs(terms, strata["first"].min().reset_index(), covariates, age_classes)
        ends = np.cumsum([0, *(len(each.names) for each in self.designs.values())])
        self.slices = {key: slice(*span) for key, span in zip(self.designs, pairwise(ends), strict=True)}
        self.size = int(ends[-1])

    def _designs(
        self,
        terms: dict[str, list[list[str]]],
        strata: pd.DataFrame,
        covariates: pd.DataFrame | None,
        age_classes: Sequence[int],
    ) -> dict[str, Design]:
        """A cell is an interval, a stratum and a state. Only those after a stratum's first capture get parameters."""
        interval, stratum, state = np.indices(self._shape).reshape(3, -1)
        birds = strata.iloc[stratum].reset_index(drop=True)
        can_be_seen = self._shows[state] > 0
        bounds = np.sort(age_classes)
        known = pd.DataFrame(index=range(self._shape[0])) if covariates is None else covariates.astype(float)
        cells = known.iloc[interval].reset_index(drop=True).assign(t=interval + 1, group=birds.group)
        # Survival while unobservable cannot be estimated, so it is that of the first state.
        cells[HIDDEN if self._is_mixture else "state"] = np.array(self.states)[state * can_be_seen]

        def design(terms: list[list[str]], used: np.ndarray | bool = True, years_on: int = 0) -> Design:
            age = interval + years_on - birds.born.to_numpy()
            classes = np.char.add("from ", bounds[np.maximum(np.searchsorted(bounds, age, "right") - 1, 0)].astype(str))
            return build_design(
                cells.assign(age=classes, A=age.astype(float)), used & (interval >= birds["first"].to_numpy()), terms
            )

        designs = {"phi": design(terms["phi"]), "p": design(terms["p"], can_be_seen, years_on=1)}
        for key, start, _ in self._moves:
            designs[key] = design([term for term in terms["psi"] if term != [UNOBSERVABLE]], state == start)
        return designs | ({_SHARE: design([])} if self._is_mixture else {})

    def _choose_states(self, variables: set[str], has_moves: bool) -> None:
        seen = self.histories.states
        if HIDDEN in variables and has_moves:
            raise StudyError("h2 cannot be combined with psi.")
        if has_moves and len(seen) == 1 and UNOBSERVABLE not in variables:
            raise StudyError("the histories have one state, so psi needs the unobservable one: write psi(U).")
        shows = {"1": 1, "2": 1} if HIDDEN in variables else {state: at for at, state in enumerate(seen, 1)}
        if UNOBSERVABLE in variables and HIDDEN not in variables:
            shows["unobservable"] = 0
        self.states, self._shows = list(shows), np.array(list(shows.values()))
        self._is_mixture = HIDDEN in variables
        moves = permutations(range(len(self.states)), 2) if has_moves else ()
        self._moves = [(f"psi {self.states[i]} to {self.states[j]}", i, j) for i, j in moves]

    def _linear(self, coefficients: np.ndarray) -> dict[str, np.ndarray]:
        return {key: design.matrix @ coefficients[self.slices[key]] for key, design in self.designs.items()}

    def _by_cell(self, key: str, values: np.ndarray) -> np.ndarray:
        return values[self.designs[key].index].reshape(self._shape)

    def rates(self, coefficients: np.ndarray) -> Rates:
        linear, count = self._linear(coefficients), len(self.states)
        phi, p = (
            self._by_cell(key, linear[key] if key in self.identity else _logistic(linear[key])) for key in ("phi", "p")
        )
        odds = np.zeros((*self._shape, count), coefficients.dtype) + np.eye(count)
        for key, i, j in self._moves:
            odds[..., i, j] = self._by_cell(key, np.exp(linear[key]))[..., i]
        start = np.asarray(np.arange(len(self.histories.states) + 1)[:, None] == self._shows, coefficients.dtype)
        if _SHARE in linear:
            start[1] = _logistic(linear[_SHARE] * [1, -1])
        return Rates(phi, p * (self._shows > 0), odds / odds.sum(axis=-1, keepdims=True), start)

    def objective(self, coefficients: np.ndarray) -> tuple[float, np.ndarray]:
        """-ln L and its gradient."""
        rates = self.rates(coefficients)
        value, slopes = self.likelihood.with_gradient(rates)
        by_cell = {}
        for key, rate, slope in (("phi", rates.phi, slopes.phi), ("p", rates.p, slopes.p * (self._shows > 0))):
            by_cell[key] = slope if key in self.identity else slope * rate * (1 - rate)
        by_log_odds = rates.psi * (slopes.psi - (slopes.psi * rates.psi).sum(axis=-1, keepdims=True))
        for key, i, j in self._moves:
            by_cell[key] = by_log_odds[..., j] * (np.arange(len(self.states)) == i)
        gradient = [
            self.designs[key].matrix.T
            @ np.bincount(self.designs[key].index, slope.ravel(), len(self.designs[key].matrix))
            for key, slope in by_cell.items()
        ]
        if _SHARE in self.designs:
            gradient.append([(slopes.start[1] @ [1, -1]) * rates.start[1].prod()])
        return value, np.concatenate(gradient)

    def estimates(self, coefficients: np.ndarray) -> np.ndarray:
        """Each distinct rate, in the order of the designs' labels."""
        linear = self._linear(coefficients)
        values = {key: own if key in self.identity else _logistic(own) for key, own in linear.items()}
        for key, i, _ in self._moves:
            values[key] = np.exp(linear[key]) / (
                1 + sum(np.exp(linear[other]) for other, start, _ in self._moves if start == i)
            )
        return np.concatenate(list(values.values()))
