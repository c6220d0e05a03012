"""Algorithms that minimise discrete convex functions."""

from .descent import Descent, steepest_descent
from .errors import InfeasibleError, UnboundedError
from .multiflow.judging import check_backup, check_multiflow
from .multiflow.results import Backup, FlowPath, Multiflow
from .multiflow.solve import min_cost_max_multiflow, min_cost_multiflow, terminal_backup

__all__ = [
    "Backup",
    "Descent",
    "FlowPath",
    "InfeasibleError",
    "Multiflow",
    "UnboundedError",
    "check_backup",
    "check_multiflow",
    "min_cost_max_multiflow",
    "min_cost_multiflow",
    "steepest_descent",
    "terminal_backup",
]
