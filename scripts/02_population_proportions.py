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
    birds, inputs = step.birds, step.study.inputs
    populations = pd.DataFrame({"pairs": birds.pairs.to_series(), "weight": birds.weights.to_series()}).reset_index()
    colony = {
        "colony": inputs.colony.name,
        "share_of_species": birds.colony_weight,
        "highest_local_share": float(birds.local_share.max()),
        "class_map_correlation": spatial.map_correlation(birds.summed_class_maps, birds.colony_map),
    }

    step.write_table("populations", populations)
    step.write_table("colony", pd.DataFrame([colony]))
    step.write_grid("density", birds.density, "1")
    step.write_grid("local_share", birds.local_share, "1")
    step.write_figures(report.population_figures(inputs, birds))
    step.show(*report.populations_summary(populations))
    step.say(*report.colony_sentences(step.written["colony"]))


if __name__ == "__main__":
    run_step("02", main)
