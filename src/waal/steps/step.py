"""What a script works with: its study, the results of earlier steps, and somewhere to put its own."""

import errno
import warnings
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pydantic import BaseModel

from waal.bycatch.within_range import range_of
from waal.config.bycatch import METHOD_STEPS
from waal.config.study import Study
from waal.errors import StudyError, warn
from waal.frames import as_text, rows_where
from waal.io import results
from waal.io.counts import read_census
from waal.io.polygons import shape_of
from waal.io.provenance import DEMO_LABEL, DEMO_MARKER, basis_label
from waal.pipeline.folders import REPORT_STEP
from waal.pipeline.messages import print_warning
from waal.pipeline.output_folder import OutputFolder
from waal.spatial.birds import Birds
from waal.spatial.effort import Effort, hooks_south_of
from waal.spatial.grid import SPACE, Grid
from waal.spatial.regions import RegionMap, assign_regions
from waal.steps import own_files
from waal.steps.writer import Writer

EFFORT_FILES = ("grids/effort.parquet", "grids/effort_footprints.npz")


class GriddedStudy:
    """A study with its hooks and birds on the grid: all that any estimate of bycatch starts from."""

    def __init__(self, study: Study, effort: Effort, birds: Birds, like: "GriddedStudy | None" = None) -> None:
        self.study, self.grid, self.effort, self.birds, self._like = study, effort.grid, effort, birds, like

    @property
    def apart_from_rates(self) -> "GriddedStudy":
        """The study to ask about encounters: this one, or the one that it is `like` in all but rates and numbers."""
        return self._like or self

    def stored_table(self, step: str, name: str) -> pd.DataFrame | None:
        """A table, if that step has run for this study. Its script may have been edited, so its tables come first."""
        return None

    def stored_file(self, step: str, name: str) -> Path | None:
        return None

    @cached_property
    def all_hooks(self) -> xr.DataArray:
        """Mean annual hooks by fishery over the whole grid."""
        return self.mean_effort.maps()

    @cached_property
    def hooks(self) -> xr.DataArray:
        """H: mean annual hooks by fishery, south of `north_limit` and in any `within_range`."""
        settings = self.study.bycatch
        return (
            self.counted_effort.maps()
            if settings.within_range
            else hooks_south_of(self.all_hooks, settings.north_limit)
        )

    def counted(self, effort: Effort) -> Effort:
        """Those of these hooks that the framework's methods count. A fishery with none in range has no part in them."""
        settings = self.study.bycatch
        if not settings.within_range:
            return effort.south_of(settings.north_limit)
        cells, fisheries = self._range
        counted = effort.south_of(settings.north_limit).within(cells)
        return Effort(rows_where(counted.table, counted.table.fishery.isin(fisheries)), counted.footprints, self.grid)

    @cached_property
    def _range(self) -> tuple[np.ndarray, list[str]]:
        """Its cells, and the fisheries that have hooks there."""
        settings, place = self.study.bycatch, self.study.place("bycatch", "within_range")
        cells = range_of(self.birds, settings.within_range or 1)
        hooks = (hooks_south_of(self.all_hooks, settings.north_limit) * cells).sum(SPACE).to_series()
        if not hooks.any():
            raise StudyError(
                f"{place}: no hooks south of north_limit are in the species' range, so there is no estimate."
            )
        for fishery in hooks.index[hooks == 0]:
            warn(
                f"{place}: no {fishery} hooks are in the species' range in the study's years, so they kill no birds here."
            )
        return cells, list(hooks.index[hooks > 0])

    @cached_property
    def mean_effort(self) -> Effort:
        """The same hooks as `all_hooks`, by fleet, year and month."""
        return self.effort.annual_mean(self.study.inputs.years)

    @cached_property
    def counted_effort(self) -> Effort:
        """The same hooks as `hooks`, by fleet, year and month."""
        return self.counted(self.mean_effort)

    @cached_property
    def regions(self) -> RegionMap:
        areas, polygons = self.study.regions.regions, self.study.inputs.polygons
        shapes = {name: shape_of(area, polygons) for name, area in areas.items()}
        with warnings.catch_warnings():
            if self.study.is_borrowed("regions"):  # That a default region is off the grid is no mistake of the user's.
                warnings.filterwarnings("ignore", "The region .* has no cell")
            return assign_regions(self.grid, shapes)


class Results(GriddedStudy):
    """The stored results of a study, for a later step or a notebook to read.

    Args:
        study: From `load_study`.
        out: The folder of its results, in which step 00 at least has run.

    Attributes:
        table(name): A table of docs/tables.md, as a data frame. It warns if the table is out of date.
        table_names: The tables that the steps so far have written.
        read_grid(name): The maps that `write_grid` wrote under this name.
        study: The study. Each key of docs/configuration.md is an attribute, as in `study.bycatch.north_limit`.
        census: Breeding pairs by year, or None if the study has no counts.
        birds: The `Birds`.
        effort: The `Effort` of every year, on the whole grid.
        mean_effort: The same in hooks a year, as a mean over the study's `years`.
        counted_effort: The part of that which is south of `north_limit`, and in any `within_range`.
        regions: The region of each cell, from regions.yaml.

    Example:
        >>> sorted(set(results.table("effort_by_year").fishery))
        ['demersal', 'pelagic']
    """

    def __init__(self, study: Study, out: Path | str) -> None:
        self.study, self.out, self._like = study, Path(out), None
        self.grid = Grid(**study.inputs.grid.model_dump())

    def _result(self, name: str) -> Path:
        """The path of a stored file, with a warning if the study has changed since it was written."""
        from waal.pipeline.freshness import Freshness  # It knows the whole pipeline, and a step has no need of it.

        folder = OutputFolder(self.out)
        if step := folder.writer_of(name):
            freshness = Freshness(self.study, folder, {"config": self.study.folder, "out": self.out})
            if step in freshness.plan.tasks and freshness.has_changed_since(step):
                warn(f"{self.out / name} is out of date: the study has changed since. `{freshness.make()}` renews it.")
        return self.out / name

    def table(self, name: str) -> pd.DataFrame:
        return results.read_result(self._result(f"tables/{name}.csv")).drop(columns="basis", errors="ignore")

    @property
    def table_names(self) -> list[str]:
        files = [Path(name) for step in self.earlier_steps for name in OutputFolder(self.out).record(step)["files"]]
        return sorted(file.stem for file in files if file.parent.name == "tables")

    def read_grid(self, name: str) -> xr.DataArray:
        if not (path := self._result(f"grids/{name}.nc")).is_file():
            raise FileNotFoundError(errno.ENOENT, "no step has written this grid", str(path))
        return results.read_netcdf(path)[name]

    @cached_property
    def census(self) -> pd.Series | None:
        return read_census(self.study.inputs.counts)

    def stored_table(self, step: str, name: str) -> pd.DataFrame | None:
        return self.table(name) if step in self.earlier_steps else None

    def stored_file(self, step: str, name: str) -> Path | None:
        return self.out / name if step in self.earlier_steps and (self.out / name).is_file() else None

    @cached_property
    def earlier_steps(self) -> list[str]:
        return [step for step in OutputFolder(self.out).steps() if step != REPORT_STEP]

    @cached_property
    def birds(self) -> Birds:  # type: ignore[override]
        return results.read_birds_dataset(self._result("grids/birds.nc"))

    @cached_property
    def effort(self) -> Effort:  # type: ignore[override]
        """Effort in all the years that the sources have, over the whole grid."""
        return results.read_prepared_effort(self._result(EFFORT_FILES[0]), self.out / EFFORT_FILES[1], self.grid)

    @cached_property
    def all_hooks(self) -> xr.DataArray:
        return self.read_grid("hooks").drop_attrs()

    @cached_property
    def mortality(self) -> dict[str, float]:
        """h: per-capita bycatch of each class from all fisheries, by the method chosen in bycatch.yaml."""
        table = self.table(f"bycatch_{METHOD_STEPS[self.study.bycatch.method]}")
        return table.groupby("age_class", sort=False).per_capita.sum().to_dict()


class Step(Results, Writer):
    """One run of one script: a `Results` that can also write. `run_step` makes it, and gives it to the script's `main`.

    Whatever it writes is marked with `basis`, and is published only if the script finishes.

    Attributes:
        settings(name, model): The study's NAME.yaml as a dict, or as a pydantic `model` if given. None if it has none.
        data_file(name): The path of a data file, found as those in inputs.yaml are. Both are watched from then on.
        write_table(name, table): Writes a data frame to tables/NAME.csv.
        write_figure(name, figure, note): Writes a matplotlib figure to figures/, as figures.yaml says, with a note.
        write_grid(name, array, units): Writes maps to grids/NAME.nc.
        say(sentence): Prints a sentence, which the report shows too.
        show(title, table): Prints a small data frame.
        skip(reason): Records that the step had nothing to do.

    Example:
        [own-steps.md](own-steps.md) has a whole script.
    """

    def __init__(self, study: Study, out: Path, staged: Path, has_maps: bool, earlier: list[str] | None = None) -> None:
        Results.__init__(self, study, out)
        Writer.__init__(self, staged, study.figures)
        if earlier is not None:
            self.earlier_steps = earlier
        self.files_read: list[str] = []
        self.watched: dict[tuple[str, str], str] = {}
        self.basis = basis_label(study.inputs, self.table("bird_maps") if has_maps else None)
        self.headlines: list[str] = []
        self.shown: list[str] = []
        self.skipped = False

    def _result(self, name: str) -> Path:
        self.files_read.append(name)
        return self.out / name

    def _watch(self, kind: str, name: str) -> None:
        self.watched.setdefault((kind, name), own_files.contents(self.study, kind, name))

    def settings(self, name: str, model: type[BaseModel] | None = None) -> Any:
        self._watch(own_files.SETTINGS_FILE, name)
        if not (file := own_files.settings_file(self.study, name)):
            return None
        file.faults.raise_any()
        return file.parse(model) if model else file.values

    def data_file(self, name: str | Path) -> Path:
        self._watch(own_files.DATA_FILE, str(name))
        path = own_files.data_file(self.study, str(name))
        if (path.parent / DEMO_MARKER).exists():
            self.basis = DEMO_LABEL
        return path

    def ignore_maps(self) -> None:
        """For a step whose results owe nothing to the bird maps."""
        self.basis = basis_label(self.study.inputs, None)

    def say(self, *headlines: str) -> None:
        self.headlines += filter(None, headlines)

    def show(self, title: str, table: pd.DataFrame) -> None:
        self.shown.append(f"{title}\n{as_text(table)}\n")

    def doubt(self, *doubts: str) -> None:
        """Warnings that are printed and not put on record, so that mending their cause does not rerun the step."""
        for doubt in doubts:
            print_warning(doubt)

    def skip(self, reason: str) -> None:
        self.skipped = True
        self.say(f"Skipped: {reason}")

    def write_prepared(self, effort: Effort, birds: Birds) -> None:
        """The gridded inputs that later steps read back."""
        attrs = {"basis": self.basis}
        results.write_effort(self.path(EFFORT_FILES[0]), self.path(EFFORT_FILES[1]), effort, attrs)
        results.write_netcdf(self.path("grids/birds.nc"), results.birds_dataset(birds), attrs)
        for name in ("population_maps", "class_maps"):
            results.write_geotiff(self.path(f"grids/{name}.tif"), getattr(birds, name), attrs)
