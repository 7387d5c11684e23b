"""The rule, in words."""

import calendar

from waal.config.maps import RangeMap, even_parts
from waal.config.study import Study
from waal.management.scenarios import combined_efficacy
from waal.report.page.findings import Findings
from waal.report.sentences import beyond_line, is_southern, latitude_words
from waal.report.style import listed, readable, region_label


def _selected_hooks(study: Study, edge: dict[str, float]) -> str:
    """The rule's selector in words, as in `pelagic hooks of JPN south of 25°S`."""
    rule = study.scenarios.latitude_line.model_copy(update=edge)
    words = [f"{listed([readable(name) for name in rule.fishery])} hooks" if rule.fishery else "all hooks"]
    words += [f"of {listed(rule.fleet)}"] if rule.fleet else []
    words += [f"in {listed([region_label(name, study) for name in rule.region])}"] if rule.region else []
    words += [f"in {listed([calendar.month_name[month] for month in rule.months])}"] if rule.months else []
    edges = {"south": rule.south_of, "north": rule.north_of}
    words += ["in the selected area"] if rule.box or rule.polygon else []
    words += [" and ".join(f"{side} of {latitude_words(edge)}" for side, edge in edges.items() if edge is not None)]
    return " ".join(filter(None, words))


def _assumed_edge(study: Study, latitude: float, side: str) -> str:
    """Says so if the line lies where a modelled range was assumed to end."""
    maps, labels = study.inputs.maps, study.inputs.colony.labels
    ranges = [(name, part) for name in labels for part, _ in even_parts(maps[name], maps) if isinstance(part, RangeMap)]
    names = list(dict.fromkeys(labels[name] for name, part in ranges if getattr(part.range, side) == latitude))
    return f"{latitude_words(latitude)} is the assumed edge of the range of {listed(names)}." if names else ""


def rule_at_edge(study: Study, edge: dict[str, float]) -> str:
    """As in `night setting on pelagic hooks south of 25°S`."""
    measures = listed([readable(name) for name in study.scenarios.rule_measures])
    return f"{measures or 'mitigation'} on {_selected_hooks(study, edge)}"


def rule_words(found: Findings) -> str:
    """At the report's line, or at the rule's own edge where that takes in fewer hooks."""
    assert found.rule is not None
    lines, line = found.tables["latitude_line"], found.rule.latitude.iloc[0]
    if not found.study:
        return f"mitigation on hooks {beyond_line(lines, line)}"
    return rule_at_edge(found.study, edge_at(found.study, line, is_southern(lines)))


def edge_at(study: Study, line: float, is_south: bool) -> dict[str, float]:
    side, narrower = ("south_of", min) if is_south else ("north_of", max)
    own = getattr(study.scenarios.latitude_line, side)
    return {side: line if own is None else narrower(line, own)}


def efficacy_words(study: Study) -> str:
    settings, efficacy = study.scenarios, study.scenarios.latitude_line.efficacy
    if efficacy is None:
        combined = combined_efficacy([settings.measures[name] for name in settings.rule_measures])
        return f"It is assumed to prevent {100 * combined:.4g}% of the deaths on hooks that comply."
    ends = dict.fromkeys(f"{100 * end:.4g}%" for end in (efficacy if isinstance(efficacy, tuple) else [efficacy]))
    return f"It is assumed to prevent {' to '.join(ends)} of today's deaths on hooks that comply."


def line_caveat(found: Findings) -> str:
    """Says so if the line is where it is only because of something that the study assumed."""
    if found.rule is None or not (study := found.study):
        return ""
    line = found.rule.latitude.iloc[0]
    if study.bycatch.is_calibrated or line != study.bycatch.north_limit:
        return _assumed_edge(study, line, "north" if is_southern(found.tables["latitude_line"]) else "south")
    return f"The line is at {latitude_words(line)} because the study counts no hooks north of it."
