"""A report never passes for current when it is not. It is marked before any work that outdates it, and on any failure."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from waal.engine.folder import OutputFolder
from waal.errors import StudyError

_STEP, _REPORT = "12", "report.html"
_BANNER = (
    b'<p id="out-of-date" role="alert" style="position:sticky;top:0;z-index:9;margin:0;padding:.8rem;border:4px solid #b00000;'
    b'background:#fff;color:#b00000;font-weight:700">OUT OF DATE. The study has changed, or a run has failed or is unfinished, '
    b"since this report was made. Do not quote it. A complete run replaces it.</p>"
)


def _marked(page: bytes) -> bytes:
    if _BANNER in page:
        return page
    page = page.replace(b"<title>", b"<title>OUT OF DATE: ", 1)
    return page.replace(b"<body>", b"<body>" + _BANNER, 1) if b"<body>" in page else _BANNER + page


def mark_report(folder: OutputFolder) -> str:
    """Mark the folder's report as out of date, and say so. Empty if it has none."""
    try:
        was_there = folder.amend(_STEP, _REPORT, _marked)
    except OSError:  # A full disk has no room for the marked copy.
        was_there = False
        with suppress(OSError):
            (folder.path / _REPORT).replace(folder.path / "report (out of date).html")
            return f"{folder.path / _REPORT} is out of date, and has been set aside."
    except StudyError:
        return ""
    return f"{folder.path / _REPORT} is out of date, and is marked so." if was_there else ""


@contextmanager
def marking_on_failure(folder: OutputFolder) -> Iterator[None]:
    """For use around `plain_messages`, which ends a failed run by SystemExit."""
    try:
        yield
    except BaseException as stop:
        code = stop.code if isinstance(stop, SystemExit) else 1
        if code and not hasattr(stop, "is_marked") and (said := mark_report(folder)) and said not in str(code):
            if isinstance(stop, SystemExit) and isinstance(code, str):
                stop.code = f"{code}\n{said}"
                stop.args = (stop.code,)
            else:
                print(said, file=sys.stderr)
        stop.is_marked = True  # type: ignore[attr-defined]
        raise
