"""Reads one YAML file strictly, and reports every fault in it with its line."""

import re
from copy import copy
from functools import lru_cache, reduce
from operator import getitem
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from waal.config import ceilings
from waal.config.base import UnknownKey
from waal.config.decoding import to_utf8
from waal.errors import Faults, StudyError

Model = TypeVar("Model", bound=BaseModel)
Keys = tuple[str | int, ...]

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_SHAPES = {
    **dict.fromkeys(("model_type", "dict_type"), "a block of `key: value` settings"),
    "list_type": "a list: in square brackets, or with a dash before each item",
    "tuple_type": "a list in square brackets, with commas between its values",
}
_INTEGER = re.compile(r"[-+]?(0|[1-9]\d{0,17})")
_DECIMAL = re.compile(r"[-+]?(\d+\.\d*|\.\d+|\d+(?=[eE]))([eE][-+]?\d+)?")


def _scalar(node: yaml.ScalarNode) -> Any:
    """Only true and false are switches, so NO stays Norway; 1e-3 is a number; 010 is not octal."""
    text = node.value
    if node.style:
        return text
    plain = text.replace("\u2212", "-")
    if _INTEGER.fullmatch(plain):
        return int(plain)
    return float(plain) if _DECIMAL.fullmatch(plain) else _WORDS.get(text.lower(), text)


@lru_cache(64)
def _nodes(text: str) -> yaml.Node | None:
    """Every step reads the study again, and this is the slow part."""
    return yaml.compose(text, Loader=yaml.BaseLoader)


def _is_replaced_whole(key: str, own: dict, override: dict) -> bool:
    if key == "groups" and override:  # Unless it only changes some keys of groups that are there.
        return not all(
            name in own and isinstance(group or {}, dict) and "fishery" not in (group or {})
            for name, group in override.items()
        )
    return key in ("map", "groups", "to", "offspring", "box")


def merged(own: Any, override: Any, key: str = "", null_removes: bool = False) -> Any:
    """Settings with others merged in, key by key. Lists, maps and the like are replaced whole."""
    if not (isinstance(own, dict) and isinstance(override, dict)) or _is_replaced_whole(key, own, override):
        return override
    both = own | {name: merged(own.get(name), value, name, null_removes) for name, value in override.items()}
    removed = [name for name, value in override.items() if null_removes and value is None and name in own]
    return {name: value for name, value in both.items() if name not in removed}


def _holds(values: Any, keys: Keys) -> bool:
    try:
        reduce(getitem, keys, values)
    except (LookupError, TypeError):
        return False
    return True


class YamlFile:
    """The values of a YAML file, with the line that each came from. Given a `text`, there is no file and no lines."""

    def __init__(self, path: Path, text: str | None = None) -> None:
        self.path, self._has_lines = path, text is None
        self.faults = Faults()
        self._lines: dict[Keys, int] = {}
        self._paths: dict[Keys, Path] = {}
        self._values_seen = 0
        self.is_inherited = False
        self.also_in: list[Path] = []  # Where else the data files that it names may be.
        root = self._compose(self._text() if text is None else text)
        self.values = {} if root is None else self._convert(root, ())
        if not isinstance(self.values, dict):
            raise StudyError(f"{path}, line 1: the file must hold settings, as `key: value` lines.")

    def place(self, *keys: str | int) -> str:
        """The file and the line of a setting, or of the nearest block around it."""
        written = self._written(keys) if self._has_lines else ()
        return f"{self._paths.get(written, self.path)}, line {self._lines[written]}" if written else str(self.path)

    def origin(self, *keys: str | int) -> Path | None:
        """The file in which a setting is written, if any is."""
        return self._paths.get(keys, self.path) if _holds(self.values, keys) else None

    def only(self, values: dict[str, Any]) -> "YamlFile":
        """The same file with only these of its settings."""
        part = copy(self)
        part.values = values
        return part

    def over(self, base: "YamlFile") -> "YamlFile":
        """This file merged into another. Each setting keeps the place where it was written."""
        both = copy(self)
        both.values, both.faults = (
            merged(base.values, self.values, null_removes=True),
            Faults(base.faults + self.faults),
        )
        kept = [keys for keys in base._lines if keys not in self._lines and _holds(both.values, keys)]
        both._lines = {keys: base._lines[keys] for keys in kept} | self._lines
        both._paths = {keys: base._paths.get(keys, base.path) for keys in kept} | self._paths
        return both

    def parse(
        self, model: type[Model], context: dict[str, Any] | None = None, values: Any = None, under: Keys = ()
    ) -> Model:
        """The file as a model; or other `values`, whose faults are placed at the keys `under` in this file."""
        faults = Faults(self.faults)
        try:
            parsed = model.model_validate(self.values if values is None else values, context=context)
        except ValidationError as error:
            faults += [self._describe(detail | {"loc": (*under, *detail["loc"])}) for detail in error.errors()]
        faults.raise_any()
        return parsed

    def _text(self) -> str:
        if self.path.stat().st_size > ceilings.YAML_BYTES:
            raise StudyError(f"{self.path}: larger than the limit of {ceilings.YAML_BYTES:,} bytes for a YAML file.")
        lines = str(to_utf8(self.path.read_bytes(), str(self.path)), "utf-8").replace("\xa0", " ").splitlines()
        for number, line in enumerate(lines, 1):
            if re.match(r" *\t\s*[^\s#]", line):
                self.faults.append(f"{self.path}, line {number}: indented with a tab; YAML needs spaces.")
        return "\n".join(line.replace("\t", "  ") for line in lines)

    def _compose(self, text: str) -> yaml.Node | None:
        try:
            return _nodes(text)
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            start = f" in what starts on line {error.context_mark.line + 1}" if error.context_mark else ""
            fault = f"line {line}: not valid YAML{start}: {error.problem}. Check indents, colons, quotes and brackets."
        except (yaml.YAMLError, RecursionError):
            fault = "line 1: this is not YAML text, or it is nested beyond the limit."
        raise StudyError("\n".join([*self.faults, f"{self.path}, {fault}"]))

    def _convert(self, node: yaml.Node, keys: Keys) -> Any:
        self._values_seen += 1
        if self._values_seen > ceilings.YAML_VALUES or len(keys) > ceilings.YAML_DEPTH:
            raise StudyError(
                f"{self.path}, line {node.start_mark.line + 1}: with its aliases expanded, the file passes the limit "
                f"of {ceilings.YAML_VALUES:,} values or {ceilings.YAML_DEPTH} levels."
            )
        if isinstance(node, yaml.ScalarNode):
            return _scalar(node)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, keys)
        for index, item in enumerate(node.value):
            self._lines[(*keys, index)] = item.start_mark.line + 1
        return [self._convert(item, (*keys, index)) for index, item in enumerate(node.value)]

    def _mapping(self, node: yaml.MappingNode, keys: Keys) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key, line = str(key_node.value), key_node.start_mark.line + 1
            if not isinstance(key_node, yaml.ScalarNode):
                self.faults.append(f"{self.path}, line {line}: a key must be a plain name.")
            elif key in values:
                first = self._lines[(*keys, key)]
                self.faults.append(f"{self.path}, line {line}: duplicate key '{key}', also on line {first}; keep one.")
            else:
                self._lines[(*keys, key)] = line
                values[key] = self._convert(value_node, (*keys, key))
        merged = values.pop("<<") if isinstance(values.get("<<"), dict) else {}
        return merged | values

    def _written(self, keys: Keys) -> Keys:
        """The keys that stand in the file: pydantic adds the names of union members among them."""
        written: Keys = ()
        for key in keys:
            if (*written, key) in self._lines:
                written = (*written, key)
        return written

    def _describe(self, error: ErrorDetails) -> str:
        keys = error["loc"]
        value = error["input"]
        place = self.place(*error["loc"])
        name = ".".join(str(key) for key in self._written(keys) if isinstance(key, str))
        if isinstance(value, UnknownKey):
            return f"{place}: unknown key '{keys[-1]}'. {value.hint}"
        if error["type"] == "extra_forbidden":
            return f"{place}: unknown key '{keys[-1]}'."
        if error["type"] == "missing":
            lacking = f"the key '{keys[-1]}'" if isinstance(keys[-1], str) else "a value"
            return f"{place}: {name or 'the file'} lacks {lacking}."
        if error["type"] == "value_error":
            cause = f"{name} {error['msg'].removeprefix('Value error, ')}".strip()
            return f"{place}: {cause}{'' if cause.endswith(('.', '?')) else '.'}"
        if error["type"] in _SHAPES:
            return f"{place}: {name} must be {_SHAPES[error['type']]}."
        cause = re.sub(r"^Input|, unable to parse.*| after validation", "", error["msg"]).strip()
        shown = "is empty" if value is None else "is wrong" if isinstance(value, dict | list) else f"is {value!r}"
        return f"{place}: {name} {shown}; {'it ' + cause if cause.startswith('should') else cause.lower()}."
