"""figures/captions.md, which gathers the captions that the steps' records hold, and so belongs to no one step."""

from waal.errors import warn
from waal.pipeline.output_folder import OutputFolder

_HEADING = "# Captions\n\nwaal writes this page afresh whenever a step runs, so edit a copy.\n"
_PAGE = "figures/captions.md"


def remove_captions(folder: OutputFolder) -> None:
    """A page of the user's own under that name is left."""
    path = folder.path / _PAGE
    if path.is_file() and path.read_bytes().startswith(_HEADING.encode()):
        path.unlink()


def write_captions(folder: OutputFolder) -> None:
    with folder.locked():
        remove_captions(folder)
        captions = [each for step in folder.steps() for each in folder.record(step).get("captions", {}).items()]
        if captions and (folder.path / _PAGE).exists():
            warn(f"{folder.path / _PAGE} was not written by waal, so it was left. Move it to get the captions.")
        elif captions:
            page = _HEADING + "".join(f"\n## {name}\n\n{text}\n" for name, text in captions)
            (folder.path / _PAGE).write_bytes(page.encode())
