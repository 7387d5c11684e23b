"""Speed and memory, each against its target and where possible against a baseline in the same run."""
