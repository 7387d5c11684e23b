# South Georgia's toothfish fishery fell from 0.59 seabirds per 1000 hooks in 1996 to under 0.01 (Collins et al. 2021).
# Ending the early period in 1997 is our ASSUMPTION. Like Ochi et al., we give Japan's catchability to every pelagic fleet.
groups:
  # One catchability serves all four. They are apart so that alternatives.yaml can vary Taiwan's, and the later years'.
  Taiwan to 1996: {fishery: pelagic, fleet: TWN, years: [1900, 1996], borrow_from: other pelagic since 1997}
  Taiwan since 1997: {fishery: pelagic, fleet: TWN, borrow_from: other pelagic since 1997}
  other pelagic to 1996: {fishery: pelagic, years: [1900, 1996], borrow_from: other pelagic since 1997}
  other pelagic since 1997: {fishery: pelagic}
  demersal to 1997: {fishery: demersal, years: [1900, 1997]}
  demersal since 1998: {fishery: demersal}

# An ASSUMPTION, and the one that waal makes of the differences among several studies. The one pelagic study's count alone
# would give about 0.05. docs/validation.md says how often such an interval holds.
least_cv: 0.5

per_km2: true   # beta is in km2 a hook, whatever the grid
