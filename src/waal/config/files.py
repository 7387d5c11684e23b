"""Finds a study's YAML file for each topic: its own, merged into that of any study that it is based on; or the default."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from waal.config.downloads import Downloads
from waal.config.inputs import FishingFrom
from waal.config.topics import OWN_TOPICS
from waal.config.yaml_file import YamlFile
from waal.errors import StudyError, located, require_known
from waal.pipeline.folders import DEMO_FOLDER

_FISHING = ("grid", "years", "effort", "fleet_aliases", "polygons", "data_dir", "demonstration")


def _named_study(file: YamlFile, key: str, name: object, so_far: Sequence[Path]) -> Path:
    """The folder that this key of an inputs.yaml names."""
    written_in = (file.origin(key) or file.path).parent
    other = Path(os.path.normpath(written_in / Path(str(name).replace("\\", "/")).expanduser()))
    if not (other / "inputs.yaml").is_file():
        raise StudyError(f"{file.place(key)}: {key} names {other}, which has no inputs.yaml.")
    if any(other.samefile(each) for each in so_far):
        raise StudyError(f"{file.place(key)}: {key} goes round in a circle, back to {other}.")
    return other


def lineage(folder: Path) -> list[Path]:
    """The study's folder, then that of the study that it is based on, and so on."""
    folders = [folder]
    while (name := (file := YamlFile(folders[-1] / "inputs.yaml")).values.get("based_on")) is not None:
        folders.append(_named_study(file, "based_on", name, folders))
    return folders


def _moved(values: Any, way_back: str) -> Any:
    """The same settings for a study in another folder: `$STUDY` still means the one that they were written in."""
    if isinstance(values, dict):
        return {key: _moved(value, way_back) for key, value in values.items()}
    if isinstance(values, list):
        return [_moved(value, way_back) for value in values]
    is_in_study = isinstance(values, str) and values.startswith(("$STUDY/", "$STUDY\\"))
    return values.replace("$STUDY", f"$STUDY/{way_back}", 1) if is_in_study else values


def _inherited(file: YamlFile, owner: Path, folder: Path, is_first: bool) -> YamlFile:
    way_back = os.path.relpath(owner.resolve(), folder.resolve())
    file.values, file.is_inherited = _moved(file.values, way_back), True
    if file.path.stem == "inputs" and (is_first or file.values.get("data_dir")):
        file.values["data_dir"] = str(way_back / Path(str(file.values.get("data_dir") or "")).expanduser())
    return file


def _merged_file(name: str, folders: list[Path], file: YamlFile | None = None) -> YamlFile | None:
    for folder in reversed(folders):
        if (folder / name).is_file():
            own = YamlFile(folder / name)
            own = own if folder == folders[0] else _inherited(own, folder, folders[0], folder == folders[-1])
            file = own.over(file) if file else own
    return file


def data_context(inputs: YamlFile, data: Path | None) -> dict[str, Any]:
    """Where the data files of a study are. Those of a demonstration may not be written yet."""
    folder = inputs.path.parent
    data_dir = Path(os.path.normpath(data or folder / Path(str(inputs.values.get("data_dir") or "")).expanduser()))
    generated = data_dir / DEMO_FOLDER if inputs.values.get("demonstration") is not None else None
    return {"folder": folder, "data_dir": data_dir, "also_in": inputs.also_in, "generated_dir": generated}


def _their_fishing(theirs: YamlFile, own: YamlFile, fisheries: list[str] | None) -> YamlFile:
    values = {key: value for key, value in theirs.values.items() if key in _FISHING}
    if fisheries and isinstance(values.get("effort"), list):
        sources = [source for source in values["effort"] if isinstance(source, dict)]
        for fishery in fisheries:
            with located(own.place("fishing_from")):
                require_known("fishery in that study called", fishery, {str(each.get("fishery")) for each in sources})
        values["effort"] = [source for source in sources if source.get("fishery") in fisheries]
    both = own.over(theirs.only(values))
    both.also_in = [own.path.parent, data_context(own.only(values), None)["data_dir"], *theirs.also_in]
    return both


def _their_downloads(theirs: YamlFile, own: YamlFile | None, inputs: YamlFile) -> YamlFile:
    """Only those that the study names, with the other parts of a shapefile. Its own come first."""
    listed = own.values.get("downloads") or [] if own else []
    wanted = [
        each
        for each in theirs.values.get("downloads") or []
        if f"{Path(each['file']).with_suffix('').as_posix()}." in repr(inputs.values)
        and each["file"] not in repr(listed)
    ]
    return (own or theirs).only((own or theirs).values | {"downloads": [*listed, *wanted]})


def _with_fishing(topic: str, folders: list[Path], so_far: Sequence[Path] = ()) -> YamlFile | None:
    """The study's file, with whatever it takes of this topic through `fishing_from`."""
    own, inputs = _merged_file(f"{topic}.yaml", folders), _merged_file("inputs.yaml", folders)
    if not inputs or (written := inputs.values.get("fishing_from")) is None:
        return own
    source, so_far = inputs.parse(FishingFrom, None, written, ("fishing_from",)), [*so_far, folders[0]]
    lender = _named_study(inputs, "fishing_from", source.study, so_far)
    if not (theirs := _with_fishing(topic, lineage(lender), so_far)):
        return own
    theirs = _inherited(theirs, lender, folders[0], True)
    if topic == "inputs":
        return _their_fishing(theirs, inputs, source.fishery)
    if topic == "downloads":
        theirs.parse(Downloads)
        return _their_downloads(theirs, own, _with_fishing("inputs", folders) or inputs)
    return own or theirs


def topic_file(topic: str, folders: list[Path], defaults: Path | None = None) -> YamlFile | None:
    """`folders` are the study's `lineage`. None if it may lack this file, and does."""
    name = f"{topic}.yaml"
    file = _with_fishing(topic, folders) if topic in ("inputs", "regions", "downloads") else _merged_file(name, folders)
    if not defaults or topic in OWN_TOPICS or (folders[-1] / name).is_file():
        return file
    if (defaults / name).is_file() and (not file or any((folder / name).is_file() for folder in folders)):
        return _merged_file(name, folders, YamlFile(defaults / name))
    if not file and topic != "figures":
        raise StudyError(f"{folders[0] / name} is missing, and there is no {defaults / name} to take its place.")
    return file
