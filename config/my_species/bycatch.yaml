bpue_per_1000_hooks: {pelagic: 0.02}   # birds of this species, from all populations; one rate for each fishery
bpue_source: invented for this example.

# Every hook that counts kills at that rate, so count only those where the birds are.
within_range: 99%
