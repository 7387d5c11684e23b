"""Step 02: the density of the whole species, and the colony's share of the birds in each cell.

B = sum of w x D over the populations, with w their shares of all pairs. The local share is
s = colony share x w x D / B. The correlation between the summed class maps and the map of the colony's
population shows whether the two sets of maps describe the same birds.

Reads:  step 00.
Writes: tables populations, colony; grids and figures density, local_share.
"""

import pandas as pd

from waal import Step, report, run_step, spatial


def main(step: Step) -> None:
    birds, colony = step.birds, step.study.inputs.colony
    density, local_share = birds.density, birds.local_share
    correlation = spatial.map_correlation(birds.summed_class_maps, birds.colony_map)
    summary = {
        "colony": colony.name,
        "share_of_species": birds.colony_weight,
        "highest_local_share": float(local_share.max()),
        "class_map_correlation": correlation,
    }

    populations = {"pairs": birds.pairs.to_series(), "weight": birds.weights.to_series()}
    step.write_table("populations", pd.DataFrame(populations).reset_index())
    step.write_table("colony", pd.DataFrame([summary]))
    step.write_grid("density", density, "1")
    step.write_grid("local_share", local_share, "1")
    title = "All populations together"
    unit = "Share of all birds per cell (%)"
    step.write_figure("density", report.map_figure(100 * density, title, unit, colony))
    title = f"The share of birds that are from {colony.name}"
    unit = "Share of the birds in the cell (%)"
    step.write_figure("local_share", report.map_figure(100 * local_share, title, unit, colony, log=False))

    step.say(
        f"{colony.name} is {birds.colony_weight:.2%} of the species, and up to {float(local_share.max()):.0%} locally."
    )
    step.say(f"The summed class maps and the map of {colony.population} correlate at r = {correlation:.3f}.")
    if correlation > 1 - 1e-9:
        step.say("They are one and the same map, so that is no independent check, and 03b will equal 03c.")


if __name__ == "__main__":
    run_step("02", main)
