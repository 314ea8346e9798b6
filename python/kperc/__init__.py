"""K-core percolation with reinforced nodes.

Each function is the kperc command of the same name, and takes its options as keywords:

    result = kperc.simulate(model="er", c=10, nodes=5000, K=3, p=[0.3, 0.5], q=0.1)
    result["ng"]
"""

from kperc import _core
from kperc._commands import (
    cascade,
    compare,
    core,
    dismantle,
    gain,
    generate,
    info,
    merge,
    optimize,
    phase,
    risk,
    robustness,
    scaling,
    simulate,
    theory,
)
from kperc._errors import Error, UsageError
from kperc._result import Result

__version__: str = _core.version()
__all__ = [
    "Error",
    "Result",
    "UsageError",
    "__version__",
    "cascade",
    "compare",
    "core",
    "dismantle",
    "gain",
    "generate",
    "info",
    "merge",
    "optimize",
    "phase",
    "risk",
    "robustness",
    "scaling",
    "simulate",
    "theory",
]
