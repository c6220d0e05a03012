"""Algorithms that minimise discrete convex functions."""

from .descent import Descent, steepest_descent

__all__ = ["Descent", "steepest_descent"]
