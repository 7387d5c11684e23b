"""Small faults, each a change to one expression."""

import ast
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path

MATHS = ("bycatch", "demography", "management", "spatial", "published")
_NOT_MATHS = ("becker", "checks", "comparison", "figures", "sentences", "stored_runs", "validate")
GLUE = ("alternatives", "answer", "method", "models", "observers", "reference_set", "scenarios", "variants")
_SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.Pow: ast.Mult,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.And: ast.Or,
    ast.Or: ast.And,
}
# Plausible mistakes that would each change the advice.
_PLANTED = [
    ("../../scripts/01_overlap.py", "= step.counted_effort", "= step.mean_effort"),
    ("../../scripts/05_projection.py", "mortality_table(cycle, measured)", "mortality_table(cycle, recent)"),
    ("bycatch/review.py", "studies.variance / studies.region_share", "studies.variance"),
    ("management/monte_carlo.py", "weights.chance(is_stable)", "weights.chance(~is_stable)"),
    ("published/tuck/tables.py", "2 * values[:, within]", "1 * values[:, within]"),
    ("management/draws.py", "spread * normal[estimate]", "5 * spread * normal[estimate]"),
    ("management/monte_carlo.py", "deaths / self.relative_size", "deaths * self.relative_size"),
    ("published/tuck/fitting.py", "self.settings.biology.juvenile_catchability", "1"),
    ("published/baker_wise/study.py", 'fishing["juveniles"] / fishing["adults"]', "0"),
    ("published/mills_ryan/widowing.py", "200 * tally.pairs_broken", "100 * tally.pairs_broken"),
    (
        "management/monte_carlo.py",
        "trend_log_likelihood(census, then)",
        "trend_log_likelihood(census, response.growth(self.mortality(self.deaths(scenario, 0 * scenario.full_strength))))",
    ),
    (
        "steps/models.py",
        "_counts_to_weigh_by(census, first, last)",
        "_counts_to_weigh_by(census, 0, 9999)",
    ),
    ("steps/answer.py", "recent / counted", "counted / recent"),
    ("report/page/headline.py", "case, chance.pooled,", "case, 1 - chance.pooled,"),
    ("management/fans.py", "Weights(self.log_weight)", "Weights(0 * self.log_weight)"),
    ("management/latitude_line.py", "weights.chance(least[", "self.pool.weights.chance(least["),
    ("management/fans.py", "np.minimum.accumulate(self.pairs)", "self.pairs"),
    ("management/latitude_line.py", "weights.mean(prevented)", "prevented.mean(axis=1)"),
    ("management/fans.py", "self.pairs.min(axis=0)", "self.pairs[-1]"),
    ("management/reference_set.py", "weights.mean(share_prevented(", "np.mean(share_prevented("),
    ("management/fans.py", "baseline.log_weight + self.log_resampled", "baseline.log_weight"),
    ("management/weights.py", "np.exp(log_weights - log_weights.max()).cumsum()", "np.isfinite(log_weights).cumsum()"),
    ("management/benefit.py", "np.maximum(future.ratio[", "np.maximum(future.pairs["),
    ("report/page/findings.py", " & (rows.compliance == row.compliance)", ""),
    ("steps/scenarios.py", "measured=others.get(study.vital_rate_years)", "measured=others.get(study.inputs.years)"),
    ("management/monte_carlo.py", "beta * self._rebalanced(fishing.measured)", "beta * self._rebalanced(fishing)"),
    ("management/coverage.py", "Weights(needs.log_weight)", "Weights(np.zeros(len(needs)))"),
    ("steps/method.py", "groups, study.calibration.least_cv)", "groups, 0)"),
    ("management/coverage.py", "table.lambda_gained / table.hooks", "table.bycatch / table.hooks"),
    ("bycatch/years.py", "(census.loc[years[0] : years[1]].mean() or np.nan)", "census.mean()"),
    ("bycatch/within_range.py", "amounts / Grid.of(birds.density).areas_km2", "amounts"),
    ("bycatch/within_range.py", "within.bycatch * refitted", "within.bycatch"),
    ("demography/stable.py", "2 * float(by_stage[name])", "float(by_stage[name])"),
    ("steps/risk.py", "max(theirs.latitude_line.compliance)", "min(theirs.latitude_line.compliance)"),
    ("management/risk.py", "pool.weights.chance(risks > 1)", "np.mean(risks > 1)"),
]


@dataclass(frozen=True)
class Fault:
    file: Path
    lines: range
    change: str
    source: str


def _changed(node: ast.AST) -> ast.AST | None:
    """Another operator, the opposite comparison, a number one higher, or no minus sign."""
    new = deepcopy(node) if isinstance(node, ast.BinOp | ast.BoolOp | ast.AugAssign | ast.Compare) else None
    if isinstance(new, ast.Compare) and type(new.ops[0]) in _SWAPS:
        new.ops[0] = _SWAPS[type(new.ops[0])]()
        return new
    if type(getattr(new, "op", None)) in _SWAPS:
        new.op = _SWAPS[type(new.op)]()
        return new
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        return ast.Constant(node.value + 1)
    return node.operand if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub) else None


def _in_functions(node: ast.AST, inside: bool = False) -> Iterator[ast.AST]:
    """Every part of every function's body, apart from the wording of messages."""
    if inside:
        yield node
    if not isinstance(node, ast.JoinedStr):
        is_function = isinstance(node, ast.FunctionDef)
        for child in node.body if is_function else ast.iter_child_nodes(node):
            yield from _in_functions(child, inside or is_function)


def _faults_in(file: Path) -> Iterator[Fault]:
    lines = file.read_bytes().splitlines(keepends=True)
    for node in _in_functions(ast.parse(b"".join(lines))):
        if (new := _changed(node)) is not None:
            before = b"".join(lines[: node.lineno - 1]) + lines[node.lineno - 1][: node.col_offset]
            after = lines[node.end_lineno - 1][node.end_col_offset :] + b"".join(lines[node.end_lineno :])
            text = ast.unparse(new) if isinstance(new, ast.stmt) else f"({ast.unparse(new)})"
            change = f"{ast.unparse(node)} -> {ast.unparse(new)}, at column {node.col_offset + 1}"
            yield Fault(file, range(node.lineno, node.end_lineno + 1), change, before.decode() + text + after.decode())


def every_fault(library: Path) -> list[Fault]:
    files = [file for package in MATHS for file in sorted((library / package).rglob("*.py"))]
    files = [file for file in files if "published" not in file.parts or file.stem not in _NOT_MATHS]
    files += [library / "steps" / f"{name}.py" for name in GLUE]
    return [fault for file in files for fault in _faults_in(file)]


def planted_faults(library: Path) -> Iterator[Fault]:
    for name, right, wrong in _PLANTED:
        source = (library / name).read_text()
        line = source[: source.index(right)].count("\n") + 1
        yield Fault(
            (library / name).resolve(), range(line, line + 1), f"{right} -> {wrong}", source.replace(right, wrong, 1)
        )
