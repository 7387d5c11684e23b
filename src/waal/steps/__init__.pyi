from .alternatives import alternative_table as alternative_table
from .estimates import write_estimate as write_estimate
from .inputs import read_inputs as read_inputs
from .life import write_life as write_life
from .method import (
    by_class as by_class,
    calibration_birds as calibration_birds,
    calibration_groups as calibration_groups,
    calibration_studies as calibration_studies,
    chosen_estimate as chosen_estimate,
    measured_and_recent_mortality as measured_and_recent_mortality,
    with_cryptic_deaths as with_cryptic_deaths,
    yearly_deaths as yearly_deaths,
)
from .observers import all_studies as all_studies
from .reference_set import MonteCarlo as MonteCarlo, gridded_models as gridded_models
from .reporting import stored_run as stored_run
from .scenarios import (
    best_closure as best_closure,
    build_scenarios as build_scenarios,
    planner_effort as planner_effort,
    scenario_outcomes as scenario_outcomes,
    scenario_start as scenario_start,
)
from .sweeps import sweep_tables as sweep_tables
from .variants import Variants as Variants
