"""Keeps the demonstration's folder filled."""

import hashlib
import tempfile
from pathlib import Path

from filelock import FileLock

from waal.errors import StudyError
from waal.io.provenance import DEMO_MARKER


def _marker_heading(seed: int) -> str:
    code = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return (
        "DEMONSTRATION DATA. waal generated the files listed below; nothing in them was observed.\n"
        "Any study that reads a file from this folder has its results marked as demonstration.\n"
        f"Seed {seed}, generator {hashlib.sha256(code).hexdigest()[:12]}.\n\n"
    )


def _is_filled(folder: Path, heading: str) -> bool:
    marker = folder / DEMO_MARKER
    text = marker.read_text("utf-8") if marker.is_file() else ""
    return text.startswith(heading) and all((folder / name).is_file() for name in text[len(heading) :].split())


def ensure_demo_data(folder: Path, seed: int) -> None:
    """Generate the files unless they are all there from this seed, in which case any edits to them are kept."""
    heading, marker = _marker_heading(seed), folder / DEMO_MARKER
    if _is_filled(folder, heading):
        return
    if not marker.exists() and any(folder.glob("[!.]*")):
        raise StudyError(f"{folder} holds files that waal did not generate. Move them, or give another data folder.")
    from waal.demo.generate import write_demo_files  # Slow to import, and seldom needed.

    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / ".lock"), tempfile.TemporaryDirectory(dir=folder, prefix=".") as draft:
        if _is_filled(folder, heading):
            return
        write_demo_files(Path(draft), seed)
        files = sorted(Path(draft).iterdir())
        marker.write_text("DEMONSTRATION DATA, being written.\n")
        for file in files:
            file.replace(folder / file.name)
        marker.write_text(heading + "".join(f"{file.name}\n" for file in files))
