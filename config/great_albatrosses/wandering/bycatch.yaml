method: calibrated
bpue_per_1000_hooks: {pelagic: 0.0107}   # that of catches.csv, for the framework's methods
bpue_source: derived by us from Ochi et al. (2018).
north_limit: -25   # where those catches end. It is for the framework's methods too, as is the range.
within_range: 99%

published_estimate: {source: Ochi et al. 2018, covers: species, years: [2012, 2016], bycatch: {pelagic: 684}, interval: [482, 928]}
