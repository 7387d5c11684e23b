# The wandering albatrosses of Bird Island, on real effort, tracks and counts. `make data` gets the files.
title: Wandering albatrosses of Bird Island, South Georgia
data_dir: ../../data   # unless DATA or --data is given

grid: {resolution: 1, south: -90, north: -10}
years: [1990, 2009]

effort:
  - {name: ICCAT, fishery: pelagic, format: iccat, path: effort/iccat_task2_longline.csv, credit: "ICCAT Task 2, extract by S. Oppel"}
  - {name: IOTC, fishery: pelagic, format: iotc, path: effort/iotc_ce_longline.csv, credit: IOTC}
  # The file above ends in 2014, and this one covers 2017-2019. NEITHER HAS 2015-2016, so no result uses those years.
  - name: IOTC 2017-2019
    fishery: pelagic
    continues: IOTC
    path: effort/gridded_sets_rfmo.csv
    where: {source: iotc}
    columns: {fleet: iso3, lat: lat_index, lon: lon_index}
    cell_size: 5
    anchor: index
    credit: IOTC, through Global Fishing Watch (Kroodsma et al. 2023)
  - name: WCPFC
    fishery: pelagic
    format: wcpfc
    path: effort/WCPFC_L_PUBLIC_BY_YY_MM.zip
    exclude: {west: -150, east: -70}   # IATTC reports the same hooks east of 150W
    credit: WCPFC and SPC
  - {name: IATTC, fishery: pelagic, format: iattc, path: effort/PublicLLTunaBillfish.zip, credit: IATTC}
  # CCSBT repeats the four sources above. Use it in place of them, never with them:
  # - {name: CCSBT, fishery: pelagic, format: ccsbt, path: effort/CEData_Longline.xlsx, years: [1996, 2021], credit: CCSBT}
  - name: CCAMLR
    fishery: demersal
    format: ccamlr
    path: effort/ccamlr_statistical_bulletin_V37.zip
    areas: {path: areas/CCAMLR_ASD_EPSG4326.shp, field: GAR_Short_}
    credit: CCAMLR Statistical Bulletin 37
  - name: kingclip
    fishery: demersal
    format: table
    path: effort/Saf_KKlip_Dem.txt
    columns: {hooks: Effort}
    cell_size: 5
    anchor: centre
    fleet: ZAF
    credit: Tuck et al., via S. Oppel
  # Namibia's hake fishery lies north of 30S. Add it if you move north_limit north:
  # - {name: Namibia, fishery: demersal, format: table, path: effort/Namibia Dem Hks Est.txt, cell_size: 5,
  #    header: [year, month, lat, lon, hooks], credit: "Tuck et al., via S. Oppel"}

# Pairs are Becker's (2026), but Crozet's and Kerguelen's are those of Carneiro et al. (2020). We have tracks of Bird
# Island's breeders alone, so every `range` and `decay` below is a MODELLED map, and the mixtures' weights are assumptions:
# breeders are about 23% of a population. ../framework_files/inputs.yaml shows how to put in rasters.
populations:
  south_georgia:
    pairs: 1553
    map:
      mixture:   # the colony's classes, by their shares
        - {weight: 0.0596, same_as: FB}
        - {weight: 0.1720, same_as: SB}
        - {weight: 0.2488, same_as: NB}
        - {weight: 0.0688, same_as: J1}
        - {weight: 0.1005, same_as: J2J3}
        - {weight: 0.3503, same_as: IMM}
  crozet:
    pairs: 1815
    location: {lat: -46.4, lon: 51.8}
    map:
      mixture:
        - {weight: 0.23, decay: {lat: -46.4, lon: 51.8, scale_km: 500}}
        - {weight: 0.25, same_as: NB}
        - {weight: 0.17, same_as: J2J3}
        - {weight: 0.35, same_as: IMM}
  kerguelen:
    pairs: 1184
    location: {lat: -49.3, lon: 70.3}
    map:
      mixture:
        - {weight: 0.23, decay: {lat: -49.3, lon: 70.3, scale_km: 500}}
        - {weight: 0.25, same_as: NB}
        - {weight: 0.17, same_as: J2J3}
        - {weight: 0.35, same_as: IMM}
  prince_edward: {pairs: 1800, location: {lat: -46.6, lon: 37.9}, map: {same_as: crozet}}
  marion: {pairs: 1900, location: {lat: -46.9, lon: 37.7}, map: {same_as: crozet}}

other_pair_counts:
  Becker's framework: {crozet: 340, kerguelen: 354}

colony:
  name: Bird Island
  population: south_georgia
  share: 0.6
  individuals: 8047   # its 932 pairs, with 23.16% of its birds breeding
  counted_in: 2004    # when the census had about that many pairs
  location: {lat: -54.0, lon: -38.05}
  classes:
    FB: {label: failed breeders, share: 0.0596, map: {same_as: SB}}
    # These 33 tracks cover May to October, and stand for the whole year.
    SB: {label: successful breeders, share: 0.1720, map: {tracks: tracks/south_georgia_2009.csv, bandwidth_km: 200}}
    # Tuck et al. (2001) put non-breeders right round the globe at 30-60S, and young birds further north.
    # The edges of the two younger bands are our assumption.
    NB: {label: non-breeding adults, share: 0.2488, map: {range: {south: -60, north: -30}}}
    J1: {label: first-years, share: 0.0688, map: {same_as: J2J3}}
    J2J3: {label: second- and third-years, share: 0.1005, map: {range: {south: -50, north: -25}}}
    IMM: {label: immatures, share: 0.3503, map: {range: {south: -55, north: -28}}}

# $STUDY is this folder. The first four rows are the sources of the framework's rates, and have no area or sample size.
# The others are observed catches, which steps 04b and 04c use; each row's note says how far it was checked.
bpue_studies: $STUDY/bpue_studies.csv

# All seabirds, and no great albatross among them, so it does not enter the review as a study.
observer:
  - name: Namibian hake longline, all seabirds
    path: observer/namibia_hake_longline.csv
    columns: {birds: TotalMortality, hooks: HooksObservedHaul, lat: LatS, lon: LongE}
    strata: [DayNight, ToriLine]
    labels: {DayNight: time of setting, ToriLine: bird-scaring lines}
    resample: trips
    credit: "Observer data: S. Oppel's public repository. They are of Namibia's hake fishery, and record no great albatross there."

# To use the commissions' own areas as regions, name them here and as `polygon:` in a regions.yaml:
# polygons:
#   iccat: {path: areas/RFB_ICCAT.shp}

map_credit: "Tracks: J. Darby's public repository."
counts: counts/bird_island_pairs.csv
counts_credit: "Census: BAS, through ACAP."

caveats:   # the weightiest first
  - One study sets the catchability of every pelagic fleet in every year. It is of Japan's fleet in 2003-2016, and its hooks and birds are derived by us.
  - Demersal effort is a lower bound. Argentina, Chile, the Falklands, New Zealand and illegal fishing are missing.
  - We have no Indian Ocean effort for 2015-2016. For 2017-2019, a cell's several rows are added, as different gears.
  - Recent fishing means 2017-2019, where our Atlantic and Indian Ocean effort ends. Fishing may have changed since.
  - The only tracks are of Bird Island's breeders, from May to October 2009. All other birds and colonies are on modelled maps.
  - The demersal catches are from abstracts and quotations, not the full papers, and some of their hooks are hooks set, not observed.
  - CCAMLR's hooks are spread evenly over each subarea, though the fishing follows the shelf edge.
  - ICCAT's effort is as reported, not raised to the total catch, and WCPFC withholds some cells.
