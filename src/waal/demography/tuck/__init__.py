"""The density-dependent hindcast of Tuck et al. (2001)."""
