# The keys are explained in ../scenarios.yaml. The commissions' rules took effect in 2013-14, so the observed rates already
# hold some mitigation. alternatives.yaml tries 33%, and none.
# These efficacies are Becker's (2026) assumptions, over no mitigation. The scenarios use them, and the rule does not.
measures: {bird_scaring_lines: 0.75, night_setting: 0.60, line_weighting: 0.65}

scenarios:
  two measures on all pelagic hooks:
    - mitigate: {fishery: pelagic, measures: [bird_scaring_lines, line_weighting]}
  three measures on all pelagic hooks:
    - mitigate: {fishery: pelagic, measures: &all [bird_scaring_lines, night_setting, line_weighting]}
  three measures at the low efficacy of Bell et al.:
    - mitigate: {fishery: pelagic, efficacy: 72%}
  three measures in the South Atlantic:
    - mitigate: {fishery: pelagic, region: south_atlantic, measures: *all}
  three measures in the Indian Ocean:
    - mitigate: {fishery: pelagic, region: indian_ocean, measures: *all}
  # Only IOTC's and IATTC's files name fleets, so this misses their hooks in the Atlantic and the western Pacific.
  three measures on Taiwan's and Japan's flagged hooks:
    - mitigate: {fishery: pelagic, fleet: [TWN, JPN], measures: *all}
  three measures from April to September:
    - mitigate: {fishery: pelagic, months: [4, 5, 6, 7, 8, 9], measures: *all}
  south-west Atlantic closed from May to August, hooks displaced:
    - close: {fishery: pelagic, box: {south: -50, north: -30, west: -65, east: -30}, months: [5, 6, 7, 8], displace: true}
  # 85 of 176 birds hooked on pelagic lines were hauled aboard (Brothers et al. 2010).
  three measures, with cryptic deaths:
    - cryptic_deaths: {fishery: pelagic, multiplier: 2.07}
    - mitigate: {fishery: pelagic, measures: *all}

# The rule that the report tests, south of each 5-degree line that has birds.
latitude_line:
  fishery: pelagic
  measures: *all
  # Of today's deaths. Bell et al. (2025, Biological Conservation 302; seen in summary only) model 72 to 93% over ICCAT's
  # present rules. Becker's 96.5% is over no mitigation. How far fleets follow today's rules is not known.
  efficacy: [72%, 96.5%]
  # Where the rules apply, at most 15% of sets are made at night (Prince et al. 2019, ACAP SBWG9 Doc 18; abstract only).
  compliance: [100%, 80%, 50%, 15%]
# From the commissions' and ACAP's pages.
rules_in_force: Since 2013–14, tuna commissions have asked for two of the three measures south of 25°S or 30°S.

projection: {years: 50, compare_after: 30}
planner: {fishery: pelagic, hooks_given_up: 10%}
