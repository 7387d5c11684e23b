"""The YAML and data files that a step asks for by name. Its record keeps each request, so that they are watched."""

from pathlib import Path

from waal.config.base import data_path, files_matching
from waal.config.files import lineage, topic_file
from waal.config.study import Study
from waal.config.yaml_file import YamlFile
from waal.errors import StudyError
from waal.io.provenance import companions
from waal.pipeline.digests import checksum, digest

SETTINGS_FILE, DATA_FILE = "settings", "data file"


def settings_file(study: Study, name: str) -> YamlFile | None:
    """The study's own, merged into that of any study that it is based on."""
    name = name.removesuffix(".yaml")
    if not (file := topic_file(name, lineage(study.folder))) and (slip := study.folder / f"{name}.yml").is_file():
        raise StudyError(f"{slip} would be ignored. Rename it to {name}.yaml.")
    return file


def data_file(study: Study, name: str) -> Path:
    path = data_path(Path(name), study.folder, study.data_dir)
    if not files_matching(path):
        raise StudyError(f"there is no data file {path}. Relative paths start from DATA or --data, or from $STUDY/.")
    return path


def contents(study: Study, kind: str, name: str) -> str:
    """A digest of what this request would now be given. Empty if it would fail."""
    try:
        if kind == SETTINGS_FILE:
            file = settings_file(study, name)
            return digest(file and [file.values, file.faults])
        return digest([(file.name, checksum(file)) for file in companions(data_file(study, name))])
    except StudyError:
        return ""
