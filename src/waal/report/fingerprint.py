"""A digest of all that is in a figure, or in the inputs of other slow work, taken before that work is done."""

import hashlib
import pickle
import sys
from types import CodeType, FunctionType, SimpleNamespace
from typing import Any

import matplotlib
from matplotlib.transforms import TransformNode
from pydantic import BaseModel

# Code from anywhere else, such as a formatter of ticks, may use values that have been edited.
_KNOWN = {
    "waal",
    "matplotlib",
    "mpl_toolkits",
    "cycler",
    "kiwisolver",
    "numpy",
    "pandas",
    "pyarrow",
    "pyproj",
    "scipy",
    *sys.stdlib_module_names,
}


class _Contents(pickle.Pickler):
    """Nothing is stored or loaded: pickling is only a way to visit every part of a figure."""

    def reducer_override(self, part: Any) -> Any:
        if isinstance(part, TransformNode):  # It lists what depends on it by address, which differs in each run.
            return dict, (), None, None, iter((vars(part) | {"_parents": type(part)}).items())
        if isinstance(part, BaseModel):  # It holds sets, whose order differs in each run.
            return str, (repr(part),)
        if isinstance(part, FunctionType | type) and str(part.__module__).partition(".")[0] not in _KNOWN:
            raise pickle.PicklingError(part)
        if isinstance(part, FunctionType):  # By what it does and holds, since a lambda has no name.
            code, held = part.__code__, [cell.cell_contents for cell in part.__closure__ or ()]
            constants = [each for each in code.co_consts if not isinstance(each, CodeType)]
            return list, (), None, iter([code.co_code, code.co_names, constants, part.__defaults__, held])
        return NotImplemented


def fingerprint(figure: object, *more: Any) -> str:
    """Empty if some part is the user's own code, or cannot be read. Figures that look alike may differ in it."""
    digest = hashlib.sha256()
    # To ask for the backend would import pyplot, and search for a screen.
    style = [(key, matplotlib.rcParams[key]) for key in matplotlib.rcParams if key != "backend"]
    try:
        _Contents(SimpleNamespace(write=digest.update)).dump((figure, repr((matplotlib.__version__, style, more))))
    except (pickle.PicklingError, TypeError, ValueError, AttributeError, RecursionError):
        return ""
    return digest.hexdigest()
