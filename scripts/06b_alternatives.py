"""Step 06b: deaths and growth under other defensible inputs.

This step changes the study's own choices one at a time: the method, a rate, a map.
Each alternative gives what a study with those settings would give, for recent fishing.

Reads:  step 05 and those before it; alternatives.yaml, and any data files that it names.
Writes: table and figure alternatives; the maps and encounters of the alternatives and the reference set, for step 07.
"""

from waal.pipeline.script import run_step
from waal.report.alternatives import alternative_sentences, alternatives_figure
from waal.report.sentences import recent_note
from waal.steps.alternatives import alternative_table
from waal.steps.reference_set import gridded_models
from waal.steps.step import Step
from waal.steps.variants import Variants


def main(step: Step) -> None:
    settings = step.study.alternatives
    if not settings.alternatives and not settings.reference_set:
        step.skip("the study lists no alternatives.")
        return

    others = Variants(step)
    table = alternative_table(step, others)
    models = gridded_models(step, others)
    others.save(step)

    step.say(f"The reference set has {len(models)} models." if settings.reference_set else "")
    step.write_table("alternatives", table)
    figure = alternatives_figure(table, step.study.inputs.colony.name)
    step.write_figure("alternatives", figure, recent_note(step.study))
    step.say(*alternative_sentences(table))


if __name__ == "__main__":
    run_step("06b", main)
