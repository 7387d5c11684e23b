"""Writes docs/reference.md from the docstrings of the names that each package exports."""

import inspect
import re
import textwrap
from collections.abc import Iterator
from importlib import import_module
from typing import Any

PACKAGES = (
    "waal",
    "waal.spatial",
    "waal.bycatch",
    "waal.demography",
    "waal.management",
    "waal.survival",
    "waal.steps",
)
_INTRODUCTION = """\
# Reference

`make docs` writes this page from the docstrings, and the tests run its examples.

## What you can rely on

- The commands that `make help` and `waal --help` list.
- The YAML keys in [configuration.md](configuration.md), and the tables and columns in [tables.md](tables.md).
- The names below, which are each package's `__all__`.
- Your copies of the numbered scripts, and whatever an earlier release offered. These keep working.

Anything else is internal, and may change. [notebook.md](notebook.md) shows the names at work together.

The examples use the demonstration's synthetic data. Run `make 00`, and start with:

```python
import numpy as np
import xarray as xr

from waal import *
from waal.bycatch import *
from waal.demography import *
from waal.management import *
from waal.spatial import *
from waal.steps import *
from waal.survival import *

study = load_study("config")
results = Results(study, "outputs/demo")
estimate = estimate_bycatch("local_share", results.counted_effort, results.birds, {"pelagic": 0.01, "demersal": 0.02})
fishing, scenarios = build_scenarios(results)
```"""


def _section(heading: str, text: str) -> str:
    if heading in ("Args", "Attributes"):
        items = re.sub(r"^(\S[^:]*):", r"- `\1`:", text, flags=re.M)
        return f"{'Takes' if heading == 'Args' else 'Offers'}:\n\n{items}"
    if ">>>" in text:
        prose, _, code = text.partition(">>>")
        return f"{prose}```pycon\n>>>{code}\n```"
    return f"{heading}: {text}"


def _entry(name: str, value: Any) -> Iterator[str]:
    about, *sections = re.split(r"^(\w+):\n", inspect.getdoc(value) or "", flags=re.M)
    call = ""
    if "Args" in sections:
        parameters = [each.replace(annotation=each.empty) for each in inspect.signature(value).parameters.values()]
        call = str(inspect.Signature(parameters))
    yield f"### `{name}{call}`"
    yield about.strip()
    for heading, text in zip(sections[::2], sections[1::2], strict=True):
        yield _section(heading, textwrap.dedent(text).strip())


def reference_page() -> str:
    blocks = [_INTRODUCTION]
    for heading, package in zip(PACKAGES, map(import_module, PACKAGES), strict=True):
        blocks += [f"## {heading}", str(package.__doc__)]
        for name in package.__all__:
            blocks += _entry(name, getattr(package, name))
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    print(reference_page(), end="")
