"""How each file was understood, in the readers' own words, so that a user can see for herself."""

from collections.abc import Callable, Mapping, Sequence
from contextvars import ContextVar, copy_context

import numpy as np
from numpy.typing import ArrayLike

from waal.errors import Result
from waal.frames import year_spans

Reading = dict[str, str | float]
_NOTED: ContextVar[list[Reading]] = ContextVar("readings")


def described(file: object, roles: Mapping[str, str], unread: Sequence[str] = ()) -> Reading:
    """`roles` has the heading, or the words, for what each role was read from."""
    read = "; ".join(role if role == heading else f"{role}: {heading}" for role, heading in roles.items())
    return {"file": str(file), "read": read, "not_read": "; ".join(unread)}


def note(name: str, how: Reading, total: float, unit: str, years: ArrayLike = (), months: ArrayLike = ()) -> None:
    """For the table inputs_read, if anybody is listening."""
    if (noted := _NOTED.get(None)) is not None:
        found = (np.unique(np.asarray(each, np.float32)) for each in (years, months))
        spans = [year_spans(each[each > 0].astype(int)) if (each > 0).any() else "" for each in found]
        noted.append({"input": name, **how, "years": spans[0], "months": spans[1], "total": float(total), "unit": unit})


def with_readings(work: Callable[[], Result]) -> tuple[Result, list[Reading]]:
    context, noted = copy_context(), list[Reading]()
    context.run(_NOTED.set, noted)
    return context.run(work), noted
