# Birds of this species, from all populations, killed per 1000 hooks.
bpue_per_1000_hooks:
  pelagic: 0.0085     # mean of 0.010 (Klaer 2012) and 0.007 (Tuck et al. 2015)
  demersal: 0.01542   # mean of 0.00184 (Tuck et al. 2015) and 0.029 (Jimenez et al. 2020)
bpue_source: as quoted by Becker (2026), not checked against the papers, with no sample sizes.

# Only hooks south of this latitude count. The total kill is BPUE x those hooks, so the limit matters:
# tables/sensitivity_03c.csv shows the estimate at each of the other limits.
north_limit: -30
other_north_limits: [-40, -35, -30, -25, -20]
# within_range: 99%   # also leaves out hooks beyond the densest cells that hold this share of the species

# The estimate that feeds the demography: overlap (step 03), catchability (03b), local_share (03c),
# regional (04b) or calibrated (04c).
method: local_share
regional_allocation: local_share   # step 04b shares out deaths as 03c does; or catchability, as 03b does

# The share of deaths that each fishery already prevents. A scenario's measures then replace those in use.
# mitigation_in_use: {pelagic: 45.6%}

# Both default to `years` in inputs.yaml. southern_ocean/bycatch.yaml uses them.
# vital_rate_years: [1980, 2012]   # when field survival was measured
# scenario_years: [2012, 2014]     # the recent fishing that scenarios act on

# Somebody else's total, to show beside ours. With `anchor`, the answer is also worked out with catchability scaled to it.
# published_estimate: {source: Someone 2019, covers: species, bycatch: {pelagic: 700}, interval: [600, 800], anchor: true}
