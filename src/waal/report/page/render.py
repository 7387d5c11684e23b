"""Fills the page's template. Figures are embedded, so the page is one file that needs no network."""

import base64
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from waal.report.style import readable

_NO_VALUE = "–"


def _shown(value: Any, spec: str = "") -> str:
    """A table's cell: blank if it has no value, and a name without its underscores."""
    if pd.isna(value):
        return _NO_VALUE
    return format(value, spec) if spec else readable(str(value))


def render_page(figures: Path, context: Mapping[str, Any]) -> str:
    def picture(name: str) -> str:
        path = figures / f"{name}.png"
        return f"data:image/png;base64,{base64.b64encode(path.read_bytes()).decode()}" if path.is_file() else ""

    loader = jinja2.PackageLoader("waal.report.page", "template")
    environment = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["shown"] = _shown
    environment.globals["picture"] = picture
    return environment.get_template("report.html").render(context)
