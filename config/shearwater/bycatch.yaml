bpue_per_1000_hooks: {pelagic: 0.779}
bpue_source: Baker & Wise (2005), 246 birds on 315,875 observed hooks.
north_limit: -25
