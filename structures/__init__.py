"""Exact values, posets, graphs, polar spaces, buildings, and functions on them."""

from .buildings.grids import TreeGrid, TwistedTreeGrid
from .buildings.twisted import TwistedProduct
from .buildings.zigzag import ZigzagTree
from .errors import AxiomError, InputError, LconvexError, TooLargeError
from .functions.convexity import (
    Violation,
    is_l_convex,
    is_submodular,
    l_convexity_violation,
    submodularity_violation,
)
from .functions.function import Function, SumOfTerms
from .graphs.medians import (
    is_median,
    is_modular,
    triple_without_median,
    triple_without_unique_median,
)
from .graphs.orientation import admissible_orientation, is_orientable, twisted_chain
from .polar.stars import Star, TwistedStar
from .posets.poset import Poset
from .posets.product import Product
from .posets.space import Space
from .values import as_value

__all__ = [
    "AxiomError",
    "Function",
    "InputError",
    "LconvexError",
    "Poset",
    "Product",
    "Space",
    "Star",
    "SumOfTerms",
    "TooLargeError",
    "TreeGrid",
    "TwistedProduct",
    "TwistedStar",
    "TwistedTreeGrid",
    "Violation",
    "ZigzagTree",
    "admissible_orientation",
    "as_value",
    "is_l_convex",
    "is_median",
    "is_modular",
    "is_orientable",
    "is_submodular",
    "l_convexity_violation",
    "submodularity_violation",
    "triple_without_median",
    "triple_without_unique_median",
    "twisted_chain",
]
