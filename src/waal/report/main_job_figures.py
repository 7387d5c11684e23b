"""The figures of steps 00 to 05, with their titles, units and notes. `tables` are those that the step has written."""

from collections.abc import Mapping

import pandas as pd
import xarray as xr

from waal.bycatch.methods import Estimate
from waal.config.bycatch import METHOD_STEPS
from waal.config.inputs import Inputs
from waal.config.study import Study
from waal.report.bycatch import (
    comparison_figure,
    effort_by_year_figure,
    fishery_bars,
    monthly_overlap_figure,
    sensitivity_figure,
)
from waal.report.calibration import catchability_figure, fleets_figure
from waal.report.demography import elasticity_figure, life_elasticity_figure, mortality_figure, projection_figure
from waal.report.main_job import cell_words
from waal.report.main_job_sentences import rates_sentence, seasons_note
from waal.report.maps import bird_maps_figure, category_map_figure, map_figure
from waal.report.review import forest_figure, observer_figure, study_map_figure
from waal.report.style import Captioned, by_region_label, labelled, readable, span
from waal.spatial.birds import Birds
from waal.spatial.regions import RegionMap

Tables = Mapping[str, pd.DataFrame]


def input_figures(inputs: Inputs, tables: Tables, hooks: xr.DataArray, birds: Birds) -> Captioned:
    colony, title = inputs.colony, f"Longline effort, mean of {inputs.years[0]}-{inputs.years[1]}"
    yield "hooks", map_figure(hooks, title, "Hooks a year per cell", colony), inputs.effort_credit
    yield "effort_by_year", effort_by_year_figure(tables["effort_by_year"], inputs.years), inputs.effort_credit
    for name, maps, title in (
        ("class_maps", labelled(birds.class_maps, colony), f"Where the classes of {colony.name} are"),
        ("population_maps", birds.population_maps, "Where the populations are"),
    ):
        yield name, bird_maps_figure(maps, title, tables["bird_maps"], colony), inputs.map_credit


def overlap_figures(inputs: Inputs, tables: Tables, by_cell: xr.DataArray) -> Captioned:
    colony, cell = inputs.colony, cell_words(inputs)
    indices, by_month = labelled(tables["overlap"], colony), labelled(tables["overlap_by_month"], colony)
    title = f"{colony.name}: overlap of birds and hooks in {span(inputs.years)}"
    panels = {
        "Presence: million hooks a year in its range": indices.presence_overlap / 1e6,
        f"Density-weighted: hooks a year in a bird's {cell}": indices.density_overlap,
    }
    yield "overlap", fishery_bars(title, indices, "age_class", panels, inputs.fisheries), ""
    yield "overlap_by_month", monthly_overlap_figure(by_month, title, cell), seasons_note(inputs)
    by_class = labelled(by_cell.sum("fishery"), colony)
    yield "overlap_by_class", map_figure(by_class, title, "Hooks a year × share of the class, per cell", colony), ""


def population_figures(inputs: Inputs, birds: Birds) -> Captioned:
    colony, others = inputs.colony, inputs.populations
    words = "Where the whole species is: all populations together", "Share of all birds per cell (%)"
    yield "density", map_figure(100 * birds.density, *words, colony, populations=others), inputs.map_credit
    words = f"The share of birds that are from {colony.name}", f"Share of the birds in each {cell_words(inputs)} (%)"
    figure = map_figure(100 * birds.local_share, *words, colony, log=False, populations=others)
    yield "local_share", figure, f"A share can be high where birds are few. {inputs.map_credit}"


def estimate_figures(study: Study, estimate: Estimate, table: pd.DataFrame) -> Captioned:
    inputs, colony, name = study.inputs, study.inputs.colony, f"bycatch_{METHOD_STEPS[estimate.method]}"
    title = f"{colony.name}: birds killed in {span(inputs.years)}, by the {readable(estimate.method)} method"
    if estimate.method == "calibrated":
        note = "Catchability is from observed catches, and all hooks count."
    else:
        note = rates_sentence(study, "Global catch rates" if estimate.method == "regional" else "Catch rates")
    deaths = {"fishery": estimate.deaths.sum("age_class"), "class": labelled(estimate.deaths.sum("fishery"), colony)}
    for by, maps in deaths.items():
        yield f"{name}_by_{by}", map_figure(maps, title, "Birds a year per cell", colony), note
    panels = {"Birds killed a year": table.bycatch, "Share of the class killed a year (%)": 100 * table.per_capita}
    yield name, fishery_bars(title, labelled(table, colony), "age_class", panels, inputs.fisheries), note


def comparison_figures(inputs: Inputs, tables: Tables) -> Captioned:
    for name, draw in (("method_comparison", comparison_figure), ("sensitivity_03c", sensitivity_figure)):
        yield name, draw(tables[name], inputs.colony.name, inputs.fisheries, inputs.years), ""


def review_figures(study: Study, tables: Tables, hooks: xr.DataArray, regions: RegionMap) -> Captioned:
    inputs, weighed, rates = study.inputs, tables["study_weights"], by_region_label(tables["regional_bpue"], study)
    yield "regions", category_map_figure(regions.index, list(rates.region.unique()), "Regions", inputs.colony), ""
    yield "bpue_forest", forest_figure(by_region_label(weighed, study), rates), rates_sentence(study, "Global rates")
    yield "bpue_study_map", study_map_figure(hooks, weighed, inputs.colony, inputs.years), inputs.effort_credit
    if (seen := tables.get("observer_rates")) is not None:
        yield "observer_rates", observer_figure(seen, inputs.observer), " ".join(seen.credit.unique())


def regional_figures(study: Study, check: pd.DataFrame, review: pd.DataFrame) -> Captioned:
    inputs, check = study.inputs, by_region_label(check, study)
    panels = {
        "Birds a year, with a beta for each region": check.regional_bycatch,
        "Birds a year, with one global beta": check.global_bycatch,
    }
    title = f"{inputs.colony.name}: birds killed in {span(inputs.years)}, by region"
    note = f"Strata with a study of their own: {(review.studies > 0).sum()} of {len(review)}."
    yield "bycatch_04b_by_region", fishery_bars(title, check, "region", panels, inputs.fisheries, True), note


def calibrated_figures(inputs: Inputs, tables: Tables, observed: pd.DataFrame) -> Captioned:
    yield "catchability_04c", catchability_figure(observed, tables["studies_04c"]), ""
    figure = fleets_figure(tables["bycatch_04c_by_group"], tables["bycatch_04c_by_fleet"], inputs)
    yield "bycatch_04c_by_fleet", figure, inputs.effort_credit


def projection_figures(study: Study, tables: Tables, census: pd.Series | None) -> Captioned:
    colony, cycle, then = study.inputs.colony, study.demography, study.vital_rate_years
    note = f"Vital rates: {cycle.source}" if cycle.source else ""
    figure = projection_figure(tables["projection"], tables["growth"], census, colony.name, then, study.scenario_years)
    yield "projection", figure, f"{note} {study.inputs.counts_credit}"
    yield "mortality", mortality_figure(tables["mortality"], colony.name, cycle, then), note
    meaning = "An elasticity is the % change in λ for a 1% change in the rate."
    if "life_rates" in tables:
        yield "elasticity", life_elasticity_figure(tables["life_rates"]), f"{meaning} {note}"
        return
    stages, classes = labelled(tables["mortality"], colony), list(colony.labels.values())
    figure = elasticity_figure(tables["vital_rates"], stages, classes, cycle)
    yield "elasticity", figure, f"{meaning} Survival has its own scale. {note}"
