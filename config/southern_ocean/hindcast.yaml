# The biology is that of Tuck et al. (2001), as in ../hindcast.yaml.
years: [1950, 2014]   # IOTC's effort has a gap in 2015-2016
hypothesis: mapped
catchability: by_group   # the groups of calibration.yaml

# As in the paper, Japan's catchability falls by a fitted factor from 1990. Only IOTC and IATTC give flags here.
mitigation: {year: 1990, fleet: [JPN]}

leave_out: [demersal]   # the paper had no toothfish effort, and blamed its poor fit on that
test_after: 2000        # also fit to 2000 only, and report the error on the later years
