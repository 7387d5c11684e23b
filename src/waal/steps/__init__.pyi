from .alternatives import alternative_table as alternative_table
from .estimates import write_estimate as write_estimate
from .hindcast import (
    FEWEST_COUNTS as FEWEST_COUNTS,
    counts_in_span as counts_in_span,
    hindcast_problems as hindcast_problems,
)
from .inputs import read_inputs as read_inputs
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
from .pair_bonds import gain_by_year as gain_by_year, recovery as recovery, scenario_widowing as scenario_widowing
from .reference_set import MonteCarlo as MonteCarlo, gridded_models as gridded_models
from .reporting import stored_run as stored_run
from .scenarios import (
    build_scenarios as build_scenarios,
    planner_effort as planner_effort,
    scenario_start as scenario_start,
)
from .stored_runs import StoredRuns as StoredRuns
from .survival import (
    effort_covariates as effort_covariates,
    in_effort_years as in_effort_years,
    yearly_covariates as yearly_covariates,
)
from .variants import Variants as Variants
from .viability import viability_inputs as viability_inputs
