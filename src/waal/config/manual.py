"""Writes docs/configuration.md from the models, so that the two cannot differ: `make docs`."""

import json
from collections.abc import Iterator
from typing import Any

from waal.config.base import RasterOptions, TableOptions
from waal.config.scenarios import Selector
from waal.config.study import TOPICS

Schema = dict[str, Any]
_INTRODUCTION = """# Configuration

A study is a folder of YAML files. It needs its own `inputs.yaml`; any other file that it lacks is taken whole from
`config/`, unless its section says otherwise. A key left out of a file takes the default below. Unknown keys are errors.

A number from 0 to 1 that is a share can be written as `60%`. Where a key takes a list of names, one name will do.
Relative data paths start from `--data`, else `data_dir`, else the study's folder; a path that starts with `$STUDY/`
is always in the study's folder.

`make docs` writes this page from the models in `src/waal/config`."""
_SHARED = (TableOptions, RasterOptions, Selector)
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


def _block(heading: str, schema: Schema) -> Iterator[str]:
    """A model's keys. Those that many models share are given once, by a link."""
    fields = dict(schema["properties"])
    required = schema.get("required", [])
    about = schema["description"]
    for shared in _SHARED:
        if shared.model_fields.keys() < schema["properties"].keys():
            about += f" It also takes the keys of [{shared.__name__}](#{shared.__name__.lower()})."
            fields = {key: field for key, field in fields.items() if key not in shared.model_fields}
    yield from ("", heading, "", about, "", "| key | takes | default | meaning |", "|---|---|---|---|")
    for key, field in sorted(fields.items(), key=lambda item: item[0] not in required):
        default = field.get("default")
        shown = "required" if key in required else "" if default in (None, "", [], {}) else f"`{json.dumps(default)}`"
        yield f"| `{key}` | {_kind(field)} | {shown} | {' '.join(field['description'].split())} |"


def configuration_page() -> str:
    lines, written = [_INTRODUCTION], set()
    for topic, model in TOPICS.items():
        schema = model.model_json_schema()
        lines += _block(f"## {topic}.yaml", schema)
        for name, block in schema.get("$defs", {}).items():
            if name not in written:
                written.add(name)
                lines += _block(f"### {name}", block)
    lines += ["", "## Keys that several blocks share"]
    for shared in _SHARED:
        lines += _block(f"### {shared.__name__}", shared.model_json_schema())
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(configuration_page(), end="")
