# Another species: the flesh-footed shearwaters of Lord Howe Island. The figures are Baker & Wise's (2005).
title: Flesh-footed shearwaters of Lord Howe Island, after Baker & Wise (2005)

grid: {resolution: 5, south: -40, north: -20}
years: [1998, 2002]

effort:   # their Table 3
  - {name: Eastern Tuna and Billfish Fishery, fishery: pelagic, path: $STUDY/hooks.csv, cell_size: 5, credit: Baker & Wise 2005}

# The paper takes every bird between 25S and 35S to be from this colony, and fishing to kill only adults.
populations:
  lord_howe: {pairs: 17500, map: {range: {south: -35, north: -25, west: 150, east: 165}}}
colony:
  name: Lord Howe Island
  population: lord_howe
  share: 1
  individuals: 47000
  location: {lat: -31.5, lon: 159.08}
  classes:
    adults: {share: 1, map: {same_as: lord_howe}}

caveats:
  - The paper gives hooks by latitude only. Their longitudes and the birds' range are assumed, and change no total.
