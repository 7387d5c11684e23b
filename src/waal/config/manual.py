"""Writes docs/configuration.md from the models, so that the two cannot differ: `make docs`."""

import ast
import inspect
import json
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, cast

from waal.config.base import Section
from waal.config.study import TOPICS

Schema = dict[str, Any]
_INTRODUCTION = """# Configuration

A study is a folder of YAML files. It needs its own `inputs.yaml`; any other file that it lacks is taken whole from
`config/`, unless its section says otherwise. A key left out of a file takes the default below. Unknown keys are errors.

A number from 0 to 1 that is a share can be written as `60%`. Where a key takes a list of names, one name will do.
Relative data paths start from `--data`, else `data_dir`, else the study's folder; a path that starts with `$STUDY/`
is always in the study's folder.

`make docs` writes this page from the models in `src/waal/config`."""
_WORDS = {"string": "text", "integer": "whole number", "number": "number", "boolean": "true or false"}


def _kind(schema: Schema) -> str:
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        return f"[{name}](#{name.lower()})"
    if options := schema.get("anyOf") or schema.get("oneOf"):
        return " or ".join(_kind(option) for option in options if option.get("type") != "null")
    if choices := schema.get("enum"):
        return ", ".join(f"`{choice}`" for choice in choices)
    if schema["type"] == "array":
        return (
            f"two of {_kind(schema['prefixItems'][0])}"
            if "prefixItems" in schema
            else f"list of {_kind(schema['items'])}"
        )
    if schema["type"] == "object" and schema.get("additionalProperties", True) is True:
        return "settings"
    if schema["type"] == "object":
        return f"names to {_kind(schema['additionalProperties'])}"
    return "path" if schema.get("format") == "path" else _WORDS[schema["type"]]


def _models(base: type[Section] = Section) -> dict[str, type[Section]]:
    return {
        name: model for each in base.__subclasses__() for name, model in {each.__name__: each, **_models(each)}.items()
    }


def _bases(model: type[Section]) -> list[type[Section]]:
    return [base for base in model.__bases__ if issubclass(base, Section) and base.model_fields]


def _meanings(model: type[Section]) -> dict[str, str]:
    """The docstring under each key. pydantic could read these, but would do so at the start of every run."""
    body = cast(ast.ClassDef, ast.parse(inspect.getsource(model)).body[0]).body
    keys = [(ast.unparse(key.target), below) for key, below in pairwise(body) if isinstance(key, ast.AnnAssign)]
    return {model.model_fields[key].alias or key: ast.literal_eval(ast.unparse(below)) for key, below in keys}


def _block(heading: str, model: type[Section]) -> Iterator[str]:
    """A model's own keys. Those that it inherits are given once, by a link."""
    schema = model.model_json_schema()
    schema = schema["$defs"][model.__name__] if "$ref" in schema else schema
    required, own = schema.get("required", []), _meanings(model)
    links = " and ".join(f"[{base.__name__}](#{base.__name__.lower()})" for base in _bases(model))
    yield from ("", heading, "", schema["description"] + (f" It takes the keys of {links}." if links else ""))
    yield from ("", "| key | takes | default | meaning |", "|---|---|---|---|") if own else ()
    for key, field in sorted(schema["properties"].items(), key=lambda item: item[0] not in required):
        default = field.get("default")
        shown = "required" if key in required else "" if default in (None, "", [], {}) else f"`{json.dumps(default)}`"
        if key in own:
            yield f"| `{key}` | {_kind(field)} | {shown} | {' '.join(own[key].split())} |"


def configuration_page() -> str:
    lines, models, written = [_INTRODUCTION], _models(), set()

    def add(heading: str, model: type[Section]) -> None:
        if model not in written:
            written.add(model)
            lines.extend(_block(heading, model))
            for base in _bases(model):
                add(f"### {base.__name__}", base)

    for topic, model in TOPICS.items():
        add(f"## {topic}.yaml", model)
        for name in model.model_json_schema().get("$defs", {}):
            add(f"### {name}", models[name])
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(configuration_page(), end="")
