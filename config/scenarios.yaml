# The share of deaths that each measure prevents where it is used. These are Becker's (2026) assumptions.
measures: {bird_scaring_lines: 0.75, night_setting: 0.60, line_weighting: 0.65}

# Each scenario is a list of actions, applied in order. Any action can select by fishery, fleet, region,
# months or area. These select nothing, so they run on any study; docs/scenarios.md has the rest, such as
#
#   pelagic_night_setting:
#     - mitigate: {fishery: pelagic, efficacy: 0.6, coverage: 0.5}
#   winter_closure:
#     - close: {box: {south: -45, north: -30, west: -60, east: -40}, months: [5, 6, 7, 8], displace: true}
scenarios:
  night_setting:
    - mitigate: {measures: night_setting}
  bird_scaring_lines:
    - mitigate: {measures: bird_scaring_lines}
  two_measures:
    - mitigate: {measures: [bird_scaring_lines, night_setting]}
  three_measures:
    - mitigate: {measures: &all [bird_scaring_lines, night_setting, line_weighting]}
  three_measures_phased_in:
    - mitigate: {measures: *all, phase_in_years: 10}
  three_measures_half_comply:
    - mitigate: {measures: *all, compliance: 50%}
  half_the_effort:
    - scale_effort: {factor: 0.5}
  # These two change the estimate of today's deaths as well as the future.
  three_measures_with_unreported_hooks:
    - unreported_effort: {fraction: 0.2}   # an assumption
    - mitigate: {measures: *all}
  three_measures_with_cryptic_deaths:
    - cryptic_deaths: {multiplier: 2.07}   # 85 of 176 hooked birds were hauled aboard (Brothers et al. 2010)
    - mitigate: {measures: *all}

# A sweep is a scenario in which numbers are lists or ranges. Every combination is run, and drawn in one figure.
sweeps:
  efficacy and compliance:
    - mitigate: {efficacy: {from: 0, to: 1, by: 0.1}, compliance: {from: 0, to: 1, by: 0.1}}

# The rule that the report tests: all the measures, poleward of each 5-degree line that has birds. It takes a selector.
# Add `measures: [night_setting, line_weighting]` to choose among them, or `efficacy: [72%, 96.5%]` to state its effect.
latitude_line: {compliance: [100%, 80%, 50%]}

projection: {years: 50}          # from the latest census; the benefit is after 30 years, unless you set compare_after
planner: {hooks_given_up: 10%}   # the closure planner's budget; it takes a selector too

# Potential biological removal (PBR), and the population sustainability threshold (PST). Agencies differ on each of these.
limits:
  optimal_adult_survival: 0.96
  age_at_first_breeding: 10
  r_max: lambda_minus_one   # or log_lambda
  population: all           # or adults
  phi: 0.5                  # or 1
  recovery_factor: 0.3      # an assumption
  population_cv: 0.1        # an assumption
