# The keys are explained in ../bycatch.yaml.
bpue_per_1000_hooks:
  pelagic: 0.0085     # mean of 0.010 (Klaer 2012) and 0.007 (Tuck et al. 2015)
  demersal: 0.01542   # mean of 0.00184 (Tuck et al. 2015) and 0.029 (Jimenez et al. 2020)
bpue_source: as quoted by Becker (2026), not checked against the papers, with no sample sizes.
north_limit: -30   # for the framework's methods, steps 03 to 04b

method: calibrated
vital_rate_years: [1980, 2012]   # those of Pardo et al., in ../demography.yaml
scenario_years: [2017, 2019]     # the last that all four tuna commissions' files cover

# Shown beside our estimates, for the same birds and the nearest years. None is a target of the study's own answer.
published_estimate:
  - source: Becker (2026), on the Clay and Carneiro rasters
    bycatch: {pelagic: 196.4, demersal: 115.7}
  - {source: "Ochi et al. 2018, Table 5a", covers: species, years: [2012, 2016], bycatch: {pelagic: 684}, interval: [482, 928]}
  - source: Abraham et al. 2019, CCSBT-ERS/1905/17, Table 5 (birds caught)
    covers: species
    years: [2016, 2016]
    bycatch: {pelagic: 696}
    interval: [591, 803]
    anchor: true   # CCSBT has this total before it, so the answer is given on it too
  # Annex 9 of the Final Global Seabird Bycatch Assessment Workshop. With cryptic deaths it gives 108 and 196.
  - {source: "2019 global workshop, lower model", covers: population, years: [2016, 2016], bycatch: {pelagic: 54}}
  - {source: "2019 global workshop, higher model", covers: population, years: [2016, 2016], bycatch: {pelagic: 98}}
