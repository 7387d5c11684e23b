"""Ctrl-C ends a command or a script with one line, even while Python is still importing its libraries."""

import os
import sys
from types import TracebackType

INTERRUPTED = "Interrupted. Run the same command again to finish."


def is_interrupt(error: BaseException | None) -> bool:
    """Some libraries raise an error of their own when they are interrupted."""
    return error is not None and (isinstance(error, KeyboardInterrupt) or is_interrupt(error.__context__))


def _is_our_program() -> bool:
    folder, name = os.path.split(sys.argv[0])
    return name in ("waal", "waal.exe") or name[:1].isdigit() or folder == os.path.dirname(__file__)  # noqa: PTH120


def quieten_interrupts() -> None:
    """Other errors, and other programs that import waal, keep their tracebacks."""
    usual = sys.excepthook

    def show(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if is_interrupt(error) and _is_our_program():
            print(INTERRUPTED, file=sys.stderr)
        else:
            usual(kind, error, trace)

    sys.excepthook = show
