"""What the uncertainty costs."""

from collections.abc import Callable
from typing import Any

from fuzzytp.model.problem import Problem
from fuzzytp.transport.compiler import Checkpoint
from fuzzytp.transport.solver import Optimum

Analysis = Callable[[Problem, Optimum | None, Checkpoint], Any]
"""Takes the problem and its optimum (None if it has no plan), and returns JSON."""

ANALYSES: dict[str, Analysis] = {}
