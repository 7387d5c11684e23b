# South Georgia's toothfish fishery fell from 0.59 seabirds per 1000 hooks in 1996 to under 0.01 (Collins et al. 2021).
# Ending the early period in 1997 is our ASSUMPTION. Like Ochi et al., we give Japan's catchability to every pelagic fleet.
groups:
  pelagic: {fishery: pelagic}
  demersal to 1997: {fishery: demersal, years: [1900, 1997]}
  demersal since 1998: {fishery: demersal}

# An ASSUMPTION, as wide as the default for a catch rate. The one pelagic study's count alone would give about 0.05.
least_cv: 0.3
