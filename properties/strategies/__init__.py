"""Hypothesis strategies for structures and for functions on them, for use with `@given`."""

from .conditioned import functions, l_convex_functions, submodular_functions
from .structures import (
    median_graphs,
    modular_graphs,
    orientable_modular_graphs,
    points,
    polar_spaces,
    tree_grids,
    twisted_tree_grids,
    zigzag_trees,
)

__all__ = [
    "functions",
    "l_convex_functions",
    "median_graphs",
    "modular_graphs",
    "orientable_modular_graphs",
    "points",
    "polar_spaces",
    "submodular_functions",
    "tree_grids",
    "twisted_tree_grids",
    "zigzag_trees",
]
