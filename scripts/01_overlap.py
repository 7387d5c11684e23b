"""Step 01: how much each class overlaps with each fishery.

The presence index is the sum of hooks H over the cells where a class occurs. The density-weighted index
is the sum of H x D, with D the class's share of its birds in each cell. Neither is a number of deaths.
Each month's hooks meet that month's birds.

Reads:  step 00; north_limit in bycatch.yaml.
Writes: tables overlap, overlap_by_month; grid overlap; figures overlap, overlap_by_month, overlap_by_class.
"""

from waal import Step, report, run_step, spatial


def main(step: Step) -> None:
    hooks, birds = step.counted_effort, step.birds
    indices = spatial.overlap_indices(hooks, birds)
    by_month = spatial.monthly_overlap(hooks, birds)
    by_cell = spatial.overlap_maps(hooks, birds)

    step.write_table("overlap", indices)
    step.write_table("overlap_by_month", by_month)
    step.write_grid("overlap", by_cell, "year-1")
    step.write_figures(report.overlap_figures(step.study.inputs, step.written, by_cell))
    step.show(*report.overlap_summary(indices, step.study.inputs))
    step.say(report.limit_sentence(step.study))


if __name__ == "__main__":
    run_step("01", main)
