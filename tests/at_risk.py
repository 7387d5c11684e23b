"""A small study whose risk is known by hand."""

# With these, lambda max is 1.049402, so the PST of 2,000 birds is 0.25 x 0.049402 x 2000.
LIMITS, PST = {"optimal_adult_survival": 0.96, "age_at_first_breeding": 10}, 24.701
RULE = {"efficacy": 0.8, "compliance": [0.25, 0.5], "south_of": -40}


def species(study, bpue, rule=RULE, **limits):
    """It loses 5,750 x BPUE birds a year, and 6 of its 11.5 million hooks are south of 40S."""
    study.as_another_species().inputs["colony"]["individuals"] = 2000
    study.inputs["title"] = study.folder.name.title()
    study.write("bycatch.yaml", {"bpue_per_1000_hooks": {"pelagic": bpue}})
    study.write("scenarios.yaml", {"limits": LIMITS | limits, "latitude_line": rule, "measures": {"lines": 0.3}})
    study.write("uncertainty.yaml", {"draws": 1000, "vary": ["bpue"]})
    study.write("inputs.yaml", study.inputs)
    return study
