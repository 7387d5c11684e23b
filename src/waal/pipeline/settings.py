"""The value of each setting that a step's record can name."""

from operator import attrgetter
from typing import Any

from waal.config.alternatives import Override
from waal.config.overrides import with_its_variants
from waal.config.study import Study
from waal.config.watching import BORROWED
from waal.io.provenance import companions, data_files, matched_names
from waal.pipeline.digests import checksum

OF_VARIANTS = "alternative files"
_VARYING = {"alternatives", "alternatives.alternatives", "alternatives.reference_set"}


def names_to_keep(read: set[str]) -> list[str]:
    """Step 00 stands for inputs.yaml, so a later step keeps only the keys of it that step 00 leaves out.

    An alternative is merged into whole files, so a step that reads any depends on all of those.
    """
    if read & _VARYING:
        read = read | {*Override.model_fields, OF_VARIANTS}
    names = {name for name in read if name.partition(".")[0] != "inputs" or name in ("inputs.title", "inputs.skip")}
    return sorted(name for name in names if name.rpartition(".")[0] not in names or name.endswith(BORROWED))


def _variants_files(study: Study) -> list:
    """Checksums of the data files that only the alternatives and the reference set name."""
    others = [each.inputs for each in with_its_variants(study)]
    own = set(data_files(study.inputs))
    theirs = list(dict.fromkeys(path for path in data_files(others) if path not in own))
    return [*([checksum(file) for file in companions(path)] for path in theirs), matched_names(theirs)]


def value_of(study: Study, name: str) -> Any:
    topic, _, key = name.partition(".")
    if name == OF_VARIANTS:
        return _variants_files(study)
    if key == BORROWED:
        return study.is_borrowed(topic)
    try:
        value = study.inputs.for_results if name == "inputs" else attrgetter(name)(study)
    except AttributeError:  # The record is of another version of waal.
        return None
    if topic == "scenarios" and (paths := list(data_files(value))):  # Tables of rules, which step 00 does not read.
        return [value, [checksum(file) for path in paths for file in companions(path)]]
    return sorted(value) if isinstance(value, set) else value


def as_written(study: Study, name: str) -> Any:
    """The same in its YAML file. A step may warn of a key that only repeats its default."""
    topic, _, key = name.partition(".")
    values = study.files[topic].values if topic in study.files and topic != "inputs" else {}
    return values.get(key) if key else values
