# The whole species, by the method of Ochi et al. (2018). The README says how to compare it with the two beside it.
title: Wandering albatross
fishing_from: {study: ../../southern_ocean, fishery: pelagic}
years: [2012, 2014]   # theirs are 2012-2016, but our Indian Ocean effort ends in 2014

populations:
  species: {pairs: 8390, map: {polygons: ranges/Diomedea_exulans.shp, density: density}}
# The birds are the mean in demographic-parameters-processed.csv of dragonfly-science/seabird-risk-assessment (MIT).
colony: {name: Wandering albatross, population: species, share: 1, individuals: 46378}
map_credit: "Range maps: American Bird Conservancy and Dragonfly Data Science."

bpue_studies: $STUDY/catches.csv
observed_effort:
  - name: Japan's observers
    path: $STUDY/../observed_hooks.csv
    cell_size: 5
    credit: "Catches: Ochi et al. (2018). Their observers' positions are model-read from the colours of their Figure 2."

caveats:
  - One study, of Japan's fleet in 2003-2016, sets the catchability of every fleet. Its hooks and birds are derived by us, and its observers' positions are model-read from a figure, so are rough.
  - Only pelagic longlines count, as reported to the tuna commissions.
  - The map is a published range, not tracks, and serves for every age and month.
  - Breeding success and juvenile survival are our assumptions, so do not quote growth, pairs or their chances. The rule's ratio depends on them far less.
