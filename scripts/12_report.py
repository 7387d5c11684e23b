"""Step 12: one report that a commission can read.

It computes nothing new: it sets out the tables, figures and warnings of the other steps in a single HTML file
that works offline. Its sliders scale the stage matrix that step 05 wrote.

Reads:  every other step.
Writes: report.html; table estimates.
"""

from importlib.metadata import version

from waal.config.bycatch import METHOD_STEPS
from waal.demography.roles import class_groups
from waal.io.provenance import DEMO_LABEL
from waal.pipeline.script import run_step
from waal.report import sentences
from waal.report.page.answers import agreement, headline_answers, scenario_summary
from waal.report.page.footing import footing
from waal.report.page.render import render_page
from waal.report.page.sliders import slider_values
from waal.report.page.summary import modelled_maps
from waal.report.page.witnesses import disagreements, estimate_table
from waal.steps.reporting import stored_run
from waal.steps.step import Step


def main(step: Step) -> None:
    study, inputs = step.study, step.study.inputs
    run = stored_run(step)
    tables, chosen = run.tables, METHOD_STEPS[study.bycatch.method]
    deaths = tables[f"bycatch_{chosen}"]
    tables["estimates"] = estimate_table(tables, class_groups(study.demography)["adults"], chosen)
    answers = headline_answers(tables, deaths, study)

    page = {
        **vars(run),
        "title": inputs.title or inputs.colony.name,
        "inputs": inputs,
        "basis": step.basis,
        "is_demonstration": step.basis == DEMO_LABEL,
        "chosen": chosen,
        "answers": answers,
        "sliders": slider_values(tables, deaths, study.demography),
        "footing": footing(study, tables),
        "disagreements": disagreements(tables["estimates"]),
        "scenarios": scenario_summary(tables),
        "coverage": sentences.coverage_sentences(tables["least_coverage"]),
        "closure": sentences.closure_sentence(tables["closure_plan"]),
        "limits": sentences.limit_sentences(tables["limits"]),
        "credits": inputs.credits,
        "version": version("waal"),
    }
    step.write_table("estimates", tables["estimates"])
    step.path("report.html").write_text(render_page(step.out / "figures", page), encoding="utf-8")
    step.say(modelled_maps(tables))
    for heading, lines in agreement(tables, study).items():
        step.say(f"{heading}:", *(f"  {line}" for line in lines))
    for answer in answers:
        step.say(f"{answer.question} {answer.figure}.", f"  {answer.text}", f"  {answer.sureness}".rstrip())
    step.say(f"The report is {step.out / 'report.html'}.")


if __name__ == "__main__":
    run_step("12", main)
