"""What exists only because it was released: old names, old scripts, old Makefiles and old records."""
