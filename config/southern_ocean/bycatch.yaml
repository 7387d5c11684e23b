# The keys are explained in ../bycatch.yaml.
bpue_per_1000_hooks:
  pelagic: 0.0085     # mean of 0.010 (Klaer 2012) and 0.007 (Tuck et al. 2015)
  demersal: 0.01542   # mean of 0.00184 (Tuck et al. 2015) and 0.029 (Jimenez et al. 2020)
bpue_source: as quoted by Becker (2026), not checked against the papers, with no sample sizes.
north_limit: -30
method: local_share

# Shown beside our estimates. It rests on other bird maps, so it is no target.
published_estimate:
  source: Becker (2026), on the Clay and Carneiro rasters
  bycatch: {pelagic: 196.4, demersal: 115.7}
