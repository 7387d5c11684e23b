"""Capture-recapture models, tests of their fit, and survival against effort. Pure maths: nothing here touches a file."""
