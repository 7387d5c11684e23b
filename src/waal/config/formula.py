"""Arithmetic on named rates, such as `r * b * (1 - k)`. Nothing else can be written in it."""

import ast
import operator
from collections.abc import Mapping
from functools import cache
from typing import Any

_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}


@cache
def _parse(formula: str) -> ast.expr:
    try:
        return ast.parse(formula.strip(), mode="eval").body
    except SyntaxError:
        raise ValueError(f"cannot read the formula '{formula}'; write products with *, as in r * (1 - b)") from None


def names_in(formula: str) -> set[str]:
    return {node.id for node in ast.walk(_parse(formula)) if isinstance(node, ast.Name)}


def _value(node: ast.expr, formula: str, rates: Mapping[str, Any]) -> Any:
    if isinstance(node, ast.Name) and node.id in rates:
        return rates[node.id]
    if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
        return _OPERATORS[type(node.op)](_value(node.left, formula, rates), _value(node.right, formula, rates))
    if isinstance(node, ast.Constant) and type(node.value) in (int, float):
        return node.value
    known = ", ".join(rates) or "none"
    raise ValueError(f"has '{ast.unparse(node)}' in '{formula}'; use numbers, + - * / and its own rates ({known})")


def evaluate(formula: str, rates: Mapping[str, Any]) -> Any:
    """The formula's value. Rates may be numbers or arrays."""
    try:
        return _value(_parse(formula), formula, rates)
    except ZeroDivisionError:
        raise ValueError(f"divides by zero in '{formula}'") from None
