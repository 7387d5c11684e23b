# By step and table: what a row is, with only the columns that need explaining.
"00":
  inputs_read: a file, with the column that took each role, those not read, the years and months found, and its total
  effort_ledger: a source and an outcome, with its rows and their total hooks
  effort_by_year: a source's hooks on the grid in a year
  bird_maps: a map, and what it rests on
  track_ledger: a track file and an outcome, with its fixes
"01":
  overlap: a fishery and class, with both indices of overlap
  overlap_by_month: the same in a month
"02":
  populations: a population's pairs and weight
  colony: the colony's share of the species, and the maps' correlation
"03":
  bycatch_03: a fishery and class, with deaths and per-capita mortality by the overlap method
  mass_balance_03: &balance a fishery's catch rate x hooks, and where those deaths went
  within_range_03: &range for the chosen method, a fishery's hooks and deaths, beside those in the species' 99% range alone
"03b":
  bycatch_03b: a fishery and class, with deaths and per-capita mortality by the catchability method
  catchability_03b: &beta a fishery's catch rate, hooks and beta
  mass_balance_03b: *balance
  within_range_03b: *range
"03c":
  bycatch_03c: a fishery and class, with deaths and per-capita mortality by the local share method
  catchability_03c: *beta
  mass_balance_03c: *balance
  within_range_03c: *range
  method_comparison: a fishery's deaths under one method
  sensitivity_03c: a fishery's deaths under another northern limit, or other pair counts
"04":
  regional_bpue: the catch rate of a region and fishery
  bpue_gaps: a region and fishery that has no study, with the deaths at stake
  study_weights: a study in a region, with every weight
  observer_rates: a stratum's observed catch rate
  observer_expansion: a row of effort, and its deaths at the observed rate
  observer_totals: an observer programme's expanded deaths
"04b":
  bycatch_04b: a region, fishery and class, with deaths and per-capita mortality by the regional method
  bycatch_04b_by_fleet: the same for one fleet
  catchability_04b: the catch rate, hooks and beta of a region and fishery
  mass_balance_04b: *balance
  within_range_04b: *range
  regional_check: a region's deaths with its own beta, beside those with the global one
"04c":
  bycatch_04c: a fishery and class, with deaths and per-capita mortality by the calibrated method
  bycatch_04c_by_group: a group's hooks and deaths
  bycatch_04c_by_fleet: the same for a fleet in a group
  catchability_04c: a group's beta, with its unit and interval
  studies_04c: a study's own beta in a group, or why it is not used
  mass_balance_04c: *balance
"05":
  bycatch: a row of the chosen method's table. Its deaths add up to the sum.
  bycatch_by_class: a class's birds, deaths and per-capita mortality in the study's years; and the per-capita
    mortality of the vital rates' years and of recent fishing, which the matrix takes
  growth: baseline, recent or no fishing, with lambda and generation time
  mortality: a stage's deaths by cause
  stages: a stage's stable share and reproductive value
  matrix: an entry of the matrix, with lambda's sensitivity and elasticity to it
  vital_rates: a vital rate, with the same
  life_rates: one of the numbers of `life`, with the same at the baseline
  projection: a year's pairs, for each row of growth
"05b":
  bycatch_by_year: a year, fishery and class, with any sources that are absent then
  bycatch_by_period: a fishery and class, as a mean over a window of years
  colony_size: the colony's pairs and birds when they were counted, or in recent years
  published_estimates: someone else's total, beside that of the study's own model at its stated inputs
  census_runs: a year's counted and projected pairs
  census_errors: a projection's error against the census
"06":
  scenarios: a scenario's deaths and growth in the state that it ends in, at the stated inputs
  scenario_classes: the same for a class
  scenario_pairs: a scenario's pairs in a year, with that year's lambda, and its deaths at the colony's stated size
  sweeps: a cell of a sweep, with a column for each swept key, and its deaths and lambda as in scenarios
  mitigation_in_use: recent deaths in a fishery and class, at one level of mitigation in use
  least_coverage: the share of hooks that a measure must cover for lambda to reach 1. It is blank if even all are too few.
  efficacy_coverage: lambda for an efficacy and a coverage
  priorities: a region, fleet or month, with the lambda gained if its bycatch ended
  closure_curve: lambda, as more of the best cells are closed
  closure_plan: the cells to close for the hooks given up, and what that gains
  limits: a limit on deaths, and recent deaths over it
"06b":
  alternatives: an alternative's deaths and lambdas, or why it has none
"07":
  answer: recent fishing, the rule at a compliance, or no bycatch, at the colony's recent numbers. Its catchability is the
    study's own, or scaled to a published total. Pairs and their ratio are for its year. The relative likelihood says how
    well that catchability fits the evidence, over the study's own.
  answer_classes: a class's part of the answer
  deaths_ladder: a change that leads from the sum, which is first, to the answer, which is last
  rule_grid: the results in answer, for a line and a compliance
  forecast: a year's count, beside the pool's forecast from the earlier counts and a straight trend
  benefit: a scenario's ratio of pairs and chance of halving. Its kind is pooled, model or alternative. The rule alone has
    a compliance.
  benefit_by_year: a year's pooled ratio and pairs
  benefit_drivers: an axis or input, and its share of the variance of the rule's ratio
  chances: a scenario's chance of stability and share of deaths prevented, with kinds as in benefit
  sweep_chances: a cell of a sweep, with its pooled chance of stability
  latitude_line: the rule's hooks, deaths prevented and chance of stability, for a line and a compliance
  latitude_line_models: the same in one model
  reference_set: a model's levels and weight, and its deaths and lambdas at the stated inputs
  reference_axes: a level's weight and chances
  reference_shares: a fishery's or region's share of a model's deaths
  uncertainty: a scenario's pooled intervals and chances, at the colony's stated size
  uncertainty_classes: a scenario's per-capita mortality in a class
  uncertainty_pairs: a scenario's pairs in a year
  uncertainty_bearable: the pooled deaths at which lambda is 1
  uncertainty_drivers: an input's share of the spread in the study's own model
  uncertainty_rates: a rate's spread, beside its sources
  uncertainty_fisheries: a fishery's chance of killing most, and its mean share of the deaths
  coverage_needed: the coverage that gives a chance of stability, spread evenly or on the riskiest hooks first
  riskiest_hooks: a fleet's hooks in a region and month, ranked by the lambda gained for each
"07b":
  monitoring: the power of a census or of observers, at a compliance and an amount of years or hooks
"08":
  hindcast_fit: a fit's errors
  hindcast_parameters: an estimate, and any flag on it
  hindcast_series: an observed value, and the fitted one
  hindcast_deaths: a fit's deaths and implied rates, with any reason not to believe it
  hindcast_years: a year in the main fit
  hindcast_check: the main fit's deaths and the range over all fits, or step 03c's
"09":
  pair_bonds: what widowing costs under a scenario. The bounds are of the runs' noise alone.
  pair_bonds_gain: the fecundity gained with no bycatch, for a horizon
  pair_bonds_recovery: a year, during the fishing or after it stops
  pair_bonds_implied: an observed survival, and the mortality behind it
"10":
  survival_models: a capture-recapture model
  survival_fit_tests: a test of fit
  survival_fit_tests_by_group: the same in a group
  survival_estimates: a rate, blank if it is not identifiable
  survival_coefficients: a coefficient
  survival_effort: the regression of survival on a component of effort
  survival_components: a year's scores on those components
  survival_loadings: a covariate's correlations with them
"11":
  viability: a case's times to halving and quasi-extinction. A time of inf is never.
  viability_runs: a run
  viability_sweep: a fishing mortality
  viability_rates: a rate that was used
  viability_limit: the highest catch rate that the colony could bear
"12":
  estimates: an estimate of mortality, as compared in the report
  headline: a number that the report's summary draws on, at the colony's recent size. For a chance of stability, the bounds
    are the lowest and highest model.
  table_index: a table, with the step that wrote it
"`waal compare`":
  comparison: a study, by falling risk, which is deaths over the PST. The columns up to risk_under_rule are its own model's at the
    stated inputs, for recent fishing. The others are from the weighted draws. Its status and note say why any is blank.
