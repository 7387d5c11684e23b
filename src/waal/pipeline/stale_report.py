"""A report never passes for current when it is not. It is marked before any work on a study that has outdated it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from waal.errors import StudyError
from waal.pipeline.folders import REPORT_STEP
from waal.pipeline.freshness import Freshness
from waal.pipeline.output_folder import OutputFolder

_REPORT, _SET_ASIDE = "report.html", "report (out of date).html"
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
    report = folder.path / _REPORT
    try:
        if folder.amend(REPORT_STEP, _REPORT, _marked):
            return f"{report} is out of date, and is marked so."
    except OSError:  # A full disk has no room for the marked copy, but can still rename a file.
        with suppress(OSError):
            report.replace(folder.path / _SET_ASIDE)
            return f"{report} is out of date, and has been set aside."
    except StudyError:  # A later version of waal wrote it, and it is not ours to touch.
        pass
    return ""


def mark_if_outdated(freshness: Freshness) -> str:
    return (
        ""
        if REPORT_STEP in freshness.plan.tasks and freshness.is_current(REPORT_STEP)
        else mark_report(freshness.folder)
    )


def remove_set_aside(folder: OutputFolder) -> None:
    with suppress(OSError):
        (folder.path / _SET_ASIDE).unlink()


@contextmanager
def marking_on_failure(folder: OutputFolder) -> Iterator[None]:
    """For use around the opening of a study: one that no longer opens has changed since its report was made."""
    try:
        yield
    except StudyError as fault:
        raise StudyError(f"{fault}\n{mark_report(folder)}".strip()) from fault
