"""Sizes past which a study is refused at once. Each is far above real use."""

GRID_CELLS = 5_000_000
RASTER_CELLS = 200_000_000
UNPACKED_BYTES = 4_000_000_000
YAML_BYTES = 1_000_000
YAML_VALUES = 100_000
YAML_DEPTH = 40
DRAWS = 1_000_000
YEARS = 2_000
