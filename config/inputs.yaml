# The demonstration study. Its files are generated, nothing in them was observed, and every result says so.
# For a study of your own, start from my_species/inputs.yaml. Every key is in docs/configuration.md.
title: Demonstration study
demonstration: {seed: 2026}   # writes the files below when they are missing
data_dir: ../data             # relative paths start here, unless DATA or --data is given
# skip: [03, 03b, 08, 09, 11]  # steps to leave out

grid: {resolution: 1, south: -80, north: -10}   # degrees; the grid runs right round the globe
years: [1990, 2009]                             # hooks are averaged over these years, fished or not

effort:
  - {name: demo_pelagic, fishery: pelagic, format: table, path: demo/synthetic_pelagic_hooks.csv, cell_size: 5, anchor: centre}
  - {name: demo_demersal, fishery: demersal, format: table, path: demo/synthetic_demersal_hooks.csv, cell_size: 1, anchor: centre}

# Every population of the species, because a catch rate counts birds from all of them. Pairs: Becker (2026).
populations:
  south_georgia: {pairs: 1553, map: {raster: demo/synthetic_south_georgia.tif}}
  crozet: {pairs: 340, location: {lat: -46.4, lon: 51.8}, map: {raster: demo/synthetic_crozet.tif}}
  kerguelen: {pairs: 354, location: {lat: -49.3, lon: 70.3}, map: {raster: demo/synthetic_kerguelen.tif}}
  prince_edward: {pairs: 1800, location: {lat: -46.6, lon: 37.9}, map: {same_as: crozet}}
  marion: {pairs: 1900, location: {lat: -46.9, lon: 37.7}, map: {same_as: crozet}}

other_pair_counts:   # shown as a sensitivity in step 03c
  Carneiro et al. 2020: {crozet: 1815, kerguelen: 1184}

colony:
  name: Demonstration colony
  population: south_georgia
  share: 0.6          # of that population
  individuals: 9870   # birds of all ages in the colony itself, not in its whole population
  location: {lat: -54.0, lon: -38.05}
  classes:            # shares add up to 1
    FB:
      label: failed breeders
      share: 0.0596
      map:
        seasons:      # each month is in exactly one
          - {months: [12, 1, 2, 3], raster: demo/synthetic_FB_summer.tif}
          - {months: [4, 5, 6, 7, 8, 9, 10, 11], raster: demo/synthetic_FB_rest.tif}
    SB:
      label: successful breeders
      share: 0.1720
      map:
        seasons:
          - months: [12, 1, 2, 3]
            mixture:
              - {weight: 0.7, raster: demo/synthetic_SB_summer.tif}
              - {weight: 0.3, tracks: demo/synthetic_tracks.csv, only_months: [2, 3], bandwidth_km: 200}
          - {months: [4, 5, 6, 7, 8, 9, 10, 11], raster: demo/synthetic_SB_rest.tif}
    NB: {label: non-breeding adults, share: 0.2488, map: {raster: demo/synthetic_NB.tif}}
    J1: {label: first-years, share: 0.0688, map: {same_as: J2J3}}
    J2J3: {label: second- and third-years, share: 0.1005, map: {raster: demo/synthetic_J2J3.tif}}
    IMM: {label: immatures, share: 0.3503, map: {raster: demo/synthetic_IMM.tif}}

bpue_studies: demo/synthetic_studies.csv   # catch rates from the literature, for step 04

observer:
  - name: Synthetic observer programme
    path: demo/synthetic_observer_sets.csv
    strata: [time_of_set, scaring_line, latitude_band]   # rates by each; [[a, b]] would cross two
    resample: trips
    total_hooks: 20000000                                # expands the rate to the whole fleet
    study: {fishery: pelagic, species_share: 4%, quality: high}   # enters it in the review

counts: demo/synthetic_counts.csv
capture_histories: {path: demo/synthetic_capture_histories.csv, first_year: 1987}
