"""`waal check`: reads every file, and sets up every step far enough to find what would stop it. Nothing is written."""

import re
import textwrap
import warnings
from collections.abc import Iterator
from functools import partial

import pandas as pd

from waal.bycatch.methods import estimate_bycatch
from waal.config.borrowing import borrowed_values
from waal.config.doubtful import doubts
from waal.config.idle import idle_keys
from waal.config.study import Study
from waal.demography.life_cycle import natural_rates, projection_matrix, require_possible
from waal.demography.matrix import analyse
from waal.demography.projection import projection_start
from waal.demography.stable import summarised_cycle
from waal.errors import Faults, located, warn
from waal.io.counts import read_census
from waal.io.histories import read_histories
from waal.io.provenance import basis_label
from waal.io.readings import with_readings
from waal.io.rules import read_rules
from waal.pipeline.chain import read_chain
from waal.pipeline.in_process import run_script
from waal.published.baker_wise.analyses import life_history
from waal.published.tuck.model import unfished
from waal.published.tuck.study import FEWEST_COUNTS, counts_in_span, hindcast_problems
from waal.published.veran.selection import Fitter
from waal.published.veran.study import effort_covariates, yearly_covariates
from waal.report.main_job_sentences import colony_lines, counted_words
from waal.steps.actions import Builder
from waal.steps.alternatives import alternative_table
from waal.steps.estimates import range_check
from waal.steps.inputs import read_inputs, reading_table
from waal.steps.method import calibration_groups, chosen_estimate, measured_and_recent_mortality
from waal.steps.observers import all_studies
from waal.steps.own_files import settings_file
from waal.steps.reference_set import gridded_models
from waal.steps.scenarios import build_scenarios, scenario_start, scenarios_on
from waal.steps.step import GriddedStudy
from waal.steps.variants import Variants


def _methods(results: GriddedStudy) -> None:
    with located(results.study.place("bycatch", "north_limit")):
        estimate_bycatch(
            "local_share", results.counted_effort, results.birds, results.study.bycatch.bpue_per_1000_hooks
        )


def _rates(results: GriddedStudy) -> None:
    all_studies(results.study)
    calibration_groups(results)


def _life_cycle(results: GriddedStudy) -> None:
    study, (measured, _) = results.study, measured_and_recent_mortality(results)
    range_check(study, chosen_estimate(results))
    require_possible(study.demography, measured)
    natural = natural_rates(study.demography, measured)
    analyse(projection_matrix(study.demography, natural))
    projection_start(study.demography.projection, study.inputs, read_census(study.inputs.counts), study.inputs.years[0])


def _scenarios(results: GriddedStudy) -> None:
    scenario_start(results)
    builder = Builder(build_scenarios(results)[0], results.study)
    for name, sweep in results.study.scenarios.sweeps.items():
        for actions in sweep.in_each_area:
            builder.scenario("sweeps", name, actions)


def _viability(results: GriddedStudy) -> None:
    cycle, (measured, _) = results.study.demography, measured_and_recent_mortality(results)
    require_possible(cycle, measured)
    life_history(results.study.viability, summarised_cycle(cycle, natural_rates(cycle, measured)), 0)


def _hindcast(results: GriddedStudy) -> None:
    if results.study.inputs.counts and not results.study.why_not_inherited("hindcast"):
        counts = counts_in_span(results)
        if counts.count().sum() >= FEWEST_COUNTS:
            unfished(results.study.hindcast.biology)
            hindcast_problems(results, counts)


def _survival(results: GriddedStudy) -> None:
    if file := results.study.inputs.capture_histories:
        fitter = Fitter(read_histories(file), results.study.survival)
        covariates = yearly_covariates(results, fitter.histories.occasions - 1)
        effort_covariates(results, covariates)
        for name in fitter.models:
            fitter.model(name, covariates)


def _alternatives(results: GriddedStudy) -> None:
    others = Variants(results)
    if results.study.alternatives.alternatives:
        alternative_table(results, others)
    for name, model in gridded_models(results, others).items():
        with located(f"{results.study.place('alternatives', 'reference_set')}: under {name}"):
            scenarios_on(model.fishing, results.study, model.fishing.areas)


def _reading_lines(table: pd.DataFrame) -> Iterator[str]:
    for row in table.itertuples():
        found = [f"{name} {spans}" for name, spans in (("years", row.years), ("months", row.months)) if spans]
        yield f"{row.input} ({row.file}): {'; '.join([f'{row.total:,.0f} {row.unit}', *found])}."
        for heading, words in (("read", row.read), ("not read", row.not_read)):
            if words:
                yield textwrap.fill(f"{heading}: {words}", 120, initial_indent="  ", subsequent_indent="    ")


def _own_settings(results: GriddedStudy) -> None:
    """Each YAML file that a script asks for with a model, as in `step.settings("monitoring", Monitoring)`."""
    chain = read_chain(results.study)
    for script in (chain.scripts[step] for step in chain.needs):
        text = script.read_text("utf-8", "replace")
        for name, model in re.findall(r"""\.settings\(\s*["']([\w.-]+)["'],\s*(?:model=)?(\w+)""", text):
            if "__main__" in text and (file := settings_file(results.study, name)):
                file.faults.raise_any()
                if known := run_script(script, [], as_main=False).get(model):
                    file.parse(known)


_SET_UPS = (
    *(("00", _rates), ("05", _life_cycle), ("06", _scenarios), ("07", _scenarios), ("06b", _alternatives)),
    *(("08", _hindcast), ("10", _survival), ("11", _viability)),
)


def check(study: Study) -> list[str]:
    """Raises the faults and warns of the doubts. Returns a summary of what was read."""
    left_out = read_chain(study).left_out
    for doubt in (*doubts(study), *idle_keys(study)):
        warn(doubt)
    prepared, faults = read_inputs(study), Faults()
    results = GriddedStudy(study, prepared.effort, prepared.birds)
    _methods(results)
    set_ups = [set_up for step, set_up in _SET_UPS if step not in left_out]
    for set_up in dict.fromkeys([*set_ups, _own_settings]):
        with faults.gathered(), warnings.catch_warnings():
            # That is no mistake, and the steps say it where it matters.
            warnings.filterwarnings("ignore", ".* hooks have no month")
            set_up(results)
    faults.raise_any()
    totals = results.counted_effort.totals("fishery", "source").itertuples()
    lines = [f"{row.source} ({row.fishery}): {row.hooks:,.0f} hooks a year {counted_words(study)}." for row in totals]
    lines += colony_lines(study)
    if borrowed := study.borrowed_files:
        lines.append(f"Taken from the default study: {', '.join(borrowed)}.")
    if study.is_another_species:
        lines.append(f"Taken from the wandering albatross: {'; '.join(borrowed_values(study).values()) or 'nothing'}.")
    rules = [each for file in study.scenarios.rule_tables for each in with_readings(partial(read_rules, file))[1]]
    return [
        *_reading_lines(prepared.inputs_read),
        *_reading_lines(reading_table(study, rules) if rules else pd.DataFrame()),
        "",
        *lines,
        f"Basis: {basis_label(study.inputs, prepared.bird_maps)}.",
    ]
