"""Writes tables, figures and grids into a staging folder, each marked with what it rests on."""

import json
from collections.abc import Callable, Mapping
from io import BytesIO
from pathlib import Path

import pandas as pd
import shapely
import xarray as xr
from matplotlib.figure import Figure

from waal.config.figures import Figures
from waal.errors import Attempt, StudyError, attempt
from waal.io import results
from waal.pipeline.digests import library_digest
from waal.pipeline.folders import PACKAGE
from waal.pipeline.last_run import LastRun
from waal.report.fingerprint import fingerprint
from waal.report.style import Captioned, caption_of, save_figure


class Writer:
    basis: str

    def __init__(self, staged: Path, figures: Figures | None = None) -> None:
        self._staged, self._figures = staged, figures or Figures()
        self.captions: dict[str, str] = {}
        self.written: dict[str, pd.DataFrame] = {}  # The tables so far.
        self.last_run = LastRun()
        self.drawn: dict[str, str] = {}  # Each figure's fingerprint.

    def path(self, name: str) -> Path:
        """Where to write the result that will have this name under the output folder."""
        path = self._staged / name
        if not path.resolve().is_relative_to(self._staged.resolve()):
            raise StudyError(f"'{name}' is not a path inside the output folder.")
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def write_table(self, name: str, table: pd.DataFrame) -> None:
        self.written[name] = table
        results.write_table(self.path(f"tables/{name}.csv"), table.assign(basis=self.basis))

    def write_tables(self, tables: Mapping[str, pd.DataFrame], *more: Mapping[str, pd.DataFrame]) -> None:
        for each in (tables, *more):
            for name, table in each.items():
                self.write_table(name, table)

    def write_figures(self, figures: Captioned) -> None:
        for name, figure, note in figures:
            self.write_figure(name, figure, note)

    def write_figure(self, name: str, figure: Figure, note: str = "") -> None:
        """A figure that has not changed since the last run is copied, since drawing is slow."""
        if self._figures.captions == "apart":
            self.captions[name] = caption_of(figure, self.basis, note)
        key = fingerprint(figure, name, self.basis, note, self._figures, library_digest(PACKAGE))
        files = [f"figures/{name}.{ending}" for ending in dict.fromkeys(["png", *self._figures.formats])]
        is_same = key and self.last_run.record.get("drawn", {}).get(name) == key
        if is_same and (earlier := self.last_run.contents(*files)):
            for file, contents in zip(files, earlier, strict=True):
                self.path(file).write_bytes(contents)
            self.drawn[name] = key
        elif save_figure(figure, self.path(files[0]), self.basis, note, self._figures):
            self.drawn[name] = key

    def reused(self, name: str, work: Callable[[], dict[str, pd.DataFrame]], inputs: object) -> dict[str, pd.DataFrame]:
        """Tables that are slow to work out: those of the last run, with their warnings, if their `inputs` are the same."""
        receipt, key = f"models/{name}.json", fingerprint(inputs, library_digest(PACKAGE))
        then = json.loads((self.last_run.contents(receipt) or [b"{}"])[0])
        files = {table: f"models/{name}_{table}.parquet" for table in then.get("tables", ())}
        if key and then.get("key") == key and (stored := self.last_run.contents(*files.values())):
            found = Attempt(
                {each: pd.read_parquet(BytesIO(own)) for each, own in zip(files, stored, strict=True)}, then["warnings"]
            )
        else:
            found = attempt(work)
        tables = found.result()
        for table, rows in tables.items():
            rows.to_parquet(self.path(f"models/{name}_{table}.parquet"))
        self.path(receipt).write_text(json.dumps({"key": key, "tables": list(tables), "warnings": found.warned}))
        return tables

    def write_grid(self, name: str, maps: xr.DataArray, units: str) -> None:
        """The maps as NetCDF and as GeoTIFF."""
        maps = maps.rename(name).assign_attrs(units=units)
        attrs = {"basis": self.basis}
        results.write_netcdf(self.path(f"grids/{name}.nc"), results.with_cf_attributes(maps, units).to_dataset(), attrs)
        results.write_geotiff(self.path(f"grids/{name}.tif"), maps, attrs)

    def write_shape(self, name: str, shape: shapely.Geometry) -> None:
        results.write_geojson(self.path(f"grids/{name}.geojson"), shape, {"basis": self.basis})
