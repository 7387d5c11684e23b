# A study to start from. Every number in these three files is INVENTED: put in your own, then run
#   make check all CONFIG=config/my_species
title: My species

# Hooks. A table needs year or date, lat, lon and hooks. Paths start from this folder. For as long as one leads into
# example/, every result is marked as a demonstration.
grid: {resolution: 1, south: -70, north: -10}   # degrees; it must hold the birds' range
years: [2021, 2022]
effort:
  - {name: logbooks, fishery: pelagic, path: example/sets.csv}   # for cells and not single sets, add cell_size: 5
# Or delete those four lines, and take the real study's hooks, which `make data CONFIG=config/my_species` gets:
# fishing_from: {study: ../southern_ocean, fishery: pelagic}

# Every population of the species, since a catch rate counts birds from all of them.
populations:
  home:
    pairs: 1500
    map: {range: {south: -50, north: -25, west: -60, east: 20}}
    # map: {raster: map.tif}
    # map: {tracks: tracks.csv}
    # map: {polygons: range.shp}

# The colony to follow, and its share of its population. Its birds and their classes follow from `life`.
colony: {name: My Island, population: home, share: 1}
