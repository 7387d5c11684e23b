"""Reruns the published cases, and sets each published figure beside ours."""
