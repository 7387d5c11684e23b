from .answers import (
    efficacy_by_coverage as efficacy_by_coverage,
    growth_without as growth_without,
    least_coverage as least_coverage,
    priorities as priorities,
)
from .closures import closable as closable, outline as outline, plan_closure as plan_closure
from .coverage import coverage_needed as coverage_needed, riskiest_hooks as riskiest_hooks
from .draws import rate_spreads as rate_spreads
from .fans import final_chance_of_halving as final_chance_of_halving
from .fishing import Fishing as Fishing
from .monte_carlo import class_interval_table as class_interval_table, interval_table as interval_table
from .outcomes import baseline_table as baseline_table, scenario_tables as scenario_tables
from .reference_set import own_chances as own_chances
from .scenarios import Scenario as Scenario, combined_efficacy as combined_efficacy
