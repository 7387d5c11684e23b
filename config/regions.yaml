# The framework's five regions, as boxes close to the tuna commissions' areas. Where regions overlap, the
# first listed wins. A box with west greater than east crosses 180 degrees. In place of a box, a region can
# be `polygon: NAME`, for one of the `polygons` in inputs.yaml.
regions:
  southern_ocean: {label: Southern Ocean, box: {north: -60}}
  south_atlantic: {label: South Atlantic, box: {west: -70, east: 20}}
  indian_ocean: {label: Indian Ocean, box: {west: 20, east: 150}}
  western_pacific: {label: Western Pacific, box: {west: 150, east: -150}}
  eastern_pacific: {label: Eastern Pacific, box: {west: -150, east: -70}}
