"""Loads a study: a folder of YAML files, checked whole before any work."""

import difflib
from contextlib import suppress
from pathlib import Path
from typing import Any

from waal.config.agreement import disagreements
from waal.config.borrowing import folders_of_the_species
from waal.config.completion import completed
from waal.config.downloads import Downloads
from waal.config.files import data_context, lineage, topic_file
from waal.config.overrides import reference_models, variants, with_aliases
from waal.config.topics import TOPICS, Study
from waal.config.yaml_file import YamlFile
from waal.errors import Faults, StudyError
from waal.pipeline.folders import make_command, workspace


def _misnamed_files(folder: Path) -> list[str]:
    """A misspelt file name would otherwise bring in the defaults in its place."""
    lacking = [f"{topic}.yaml" for topic in TOPICS if not (folder / f"{topic}.yaml").is_file()]
    return [
        f"{path}: no study file has this name, so it would be ignored. Rename it to {close}."
        for path in sorted(folder.glob("*.[yY]*[lL]*"))
        if path.name.removesuffix(".yaml") not in TOPICS
        for close in difflib.get_close_matches(path.name.lower(), lacking, n=1, cutoff=0.85)
    ]


def _not_a_study(folder: Path) -> StudyError:
    fault = f"{folder}: no inputs.yaml here. A study is a folder that has its own."
    return StudyError("\n".join([fault, *_misnamed_files(folder)]))


def load_downloads(folder: Path, data: Path | None = None) -> tuple[Downloads, Path]:
    """A study's downloads and its data folder. Unlike the rest of it, they can be read before the data are there."""
    if not (folder / "inputs.yaml").is_file():
        raise _not_a_study(folder)
    folders = lineage(folder)
    listed, inputs = topic_file("downloads", folders), topic_file("inputs", folders)
    assert inputs
    return listed.parse(Downloads) if listed else Downloads(), data_context(inputs, data)["data_dir"]


def load_study(folder: Path | str, defaults: Path | str | None = None, data: Path | str | None = None) -> Study:
    """Reads and checks every YAML file of a study. All its faults are raised together, as one `StudyError`.

    Args:
        folder: The study's folder, which has inputs.yaml.
        defaults: Where to find the files that it lacks. Left out, `config` in the folder being worked in.
        data: The folder of its data files, in place of `data_dir` in inputs.yaml.

    Returns:
        The study, with an attribute for each YAML file: `inputs`, `bycatch`, `demography` and so on.

    Example:
        >>> load_study("config").bycatch.north_limit
        -30.0
    """
    folder, defaults, data = Path(folder), Path(defaults or workspace() / "config"), Path(data) if data else None
    faults = Faults(_misnamed_files(folder))
    if not (folder / "inputs.yaml").is_file():
        raise _not_a_study(folder)
    folders = [folder]
    with faults.gathered():
        folders = lineage(folder)
        topic_file("inputs", folders)
    faults += [fault for base in folders[1:] for fault in _misnamed_files(base)]
    if any("based_on" in fault or "fishing_from" in fault for fault in faults):
        faults.raise_any()  # Without the study that it is based on, most of its keys would seem to be missing.
    downloadable: set[Path] = set()
    with suppress(StudyError):  # Its faults are found again below, with all the others.
        downloads, data_dir = load_downloads(folder, data)
        downloadable = {data_dir / each.file for each in downloads.downloads}
    files: dict[str, YamlFile] = {}
    topics: dict[str, Any] = {}
    context: dict[str, Any] = {}
    for topic, model in TOPICS.items():
        with faults.gathered():
            if not (file := topic_file(topic, folders, defaults)):
                continue
            files[topic] = file
            if topic == "inputs":
                context = data_context(files[topic], data)
                context |= {"downloads": downloadable, "fetch": make_command("data", {"config": folder, "data": data})}
            topics[topic] = files[topic].parse(model, context)
    faults.raise_any()
    if aliases := topics["inputs"].fleet_aliases:
        topics |= {
            name: with_aliases(topics[name], aliases)
            for name in ("scenarios", "calibration", "hindcast")
            if name in topics
        }
    if "female_share" not in topics["pair_bonds"].model_fields_set:
        shared = {"female_share": topics["demography"].female_share}
        topics["pair_bonds"] = topics["pair_bonds"].model_copy(update=shared)
    study = completed(Study(folder, context["data_dir"], files, **topics, own_folders=folders_of_the_species(folders)))
    Faults(disagreements(study)).raise_any()
    variants(study)
    reference_models(study)
    return study
