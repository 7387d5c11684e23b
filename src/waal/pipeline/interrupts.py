"""Ctrl-C ends a command or a script with one line, even while Python is still importing its libraries."""

import sys
from itertools import pairwise
from pathlib import Path
from types import TracebackType

INTERRUPTED = "Interrupted. Run the same command again to finish."


def is_interrupt(error: BaseException | None) -> bool:
    """Some libraries raise an error of their own when they are interrupted."""
    return error is not None and (isinstance(error, KeyboardInterrupt) or is_interrupt(error.__context__))


def _is_our_program() -> bool:
    """The command `waal`, `python -m waal`, or a numbered script."""
    name = Path(sys.argv[0]).name
    return name in ("waal", "waal.exe") or name[:1].isdigit() or ("-m", "waal") in pairwise(sys.orig_argv)


def quieten_interrupts() -> None:
    """Other errors keep their tracebacks, and any other program that imports waal is left alone."""
    if not _is_our_program():
        return
    usual = sys.excepthook

    def show(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if is_interrupt(error):
            print(INTERRUPTED, file=sys.stderr)
        else:
            usual(kind, error, trace)

    sys.excepthook = show
