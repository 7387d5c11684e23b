"""Step 06b: deaths and growth under other defensible inputs.

The Monte Carlo varies numbers about the study's own choices. This step changes the choices: the method, a rate, a map.
Each alternative gives what a study with those settings would give, for recent fishing.

Reads:  step 05 and those before it; alternatives.yaml, and any data files that it names.
Writes: table and figure alternatives.
"""

from waal.pipeline.script import run_step
from waal.report.alternatives import alternative_sentences, alternatives_figure
from waal.report.sentences import recent_note
from waal.steps.alternatives import alternative_table
from waal.steps.step import Step


def main(step: Step) -> None:
    if not step.study.alternatives.alternatives:
        step.skip("the study lists no alternatives.")
        return
    table = alternative_table(step)

    step.write_table("alternatives", table)
    figure = alternatives_figure(table, step.study.inputs.colony.name)
    step.write_figure("alternatives", figure, recent_note(step.study))
    step.say(*alternative_sentences(table))


if __name__ == "__main__":
    run_step("06b", main)
