"""How faults and warnings reach the terminal."""

import io
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from waal.errors import StudyError, StudyWarning, joined
from waal.pipeline.interrupts import INTERRUPTED, is_interrupt


def print_warning(message: str) -> None:
    print(f"Warning: {message}", file=sys.stderr, flush=True)


@dataclass
class Notes:
    """The warnings raised so far, and any that need not be printed again."""

    raised: list[str] = field(default_factory=list)
    seen_before: set[str] = field(default_factory=set)


@contextmanager
def plain_messages() -> Iterator[Notes]:
    """At the end, print one warning of each kind, and then any fault's message alone."""
    notes = Notes()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            stream.reconfigure(errors="replace")  # A Windows code page lacks most letters.
    show_others = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *details: Any, **more: Any) -> None:
        if not issubclass(category, StudyWarning):
            show_others(message, category, *details, **more)
        elif str(message) not in notes.raised:
            notes.raised.append(str(message))

    with warnings.catch_warnings(action="always", category=StudyWarning):
        warnings.showwarning = show
        try:
            yield notes
        except StudyError as error:
            sys.exit(f"Error: {error}")
        except MemoryError:
            sys.exit("Error: out of memory. Try a coarser grid, or fewer draws or runs.")
        except OSError as error:
            sys.exit(
                f"Error: {error.filename or 'writing results'}: {error.strerror or error}. Mend that and run again."
            )
        except (KeyboardInterrupt, Exception) as error:
            if not is_interrupt(error):
                raise
            print(INTERRUPTED, file=sys.stderr)
            sys.exit(130)
        finally:
            for warning in joined(each for each in notes.raised if each not in notes.seen_before):
                print_warning(warning)
