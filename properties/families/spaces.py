"""The families whose members are spaces."""

from __future__ import annotations

import itertools
from typing import Any

from lconvex.structures import (
    IntegerBox,
    Space,
    TreeGrid,
    TwistedTreeGrid,
    is_modular_lattice,
    is_well_oriented,
    modular_semilattice_obstruction,
    oriented_modular_obstruction,
    polar_space_obstruction,
    uncomplemented_interval,
)

from .. import strategies
from ..enumeration import grids, lattices, oriented, polar
from .family import Family

tree_grids = Family(
    "tree_grids",
    "tree-grids",
    strategies.tree_grids,
    grids.tree_grids,
    lambda structure: isinstance(structure, TreeGrid),
    _small_size=6,
    _default_size=8,
    _limit=18,
    _readings=grids.as_tree_grids,
)

twisted_tree_grids = Family(
    "twisted_tree_grids",
    "twisted tree-grids",
    strategies.twisted_tree_grids,
    grids.twisted_tree_grids,
    lambda structure: isinstance(structure, TwistedTreeGrid),
    _small_size=8,
    _default_size=13,
    _limit=53,
    _readings=grids.as_twisted_tree_grids,
)

buildings = Family(
    "buildings",
    "products of zigzag trees, twisted products G ⊠ H and symplectic balls",
    strategies.buildings,
    grids.buildings,
    lambda structure: isinstance(structure, Space) and structure._has_midpoints,
    _small_size=6,
    _default_size=8,
    _limit=18,
    _readings=grids.as_tree_grids,
)

zigzag_boxes = Family(
    "zigzag_boxes",
    "boxes of the zigzag Z^n",
    strategies.zigzag_boxes,
    grids.zigzag_boxes,
    grids.is_zigzag_box,
    _small_size=6,
    _default_size=12,
    _limit=10_000,
)

integer_boxes = Family(
    "integer_boxes",
    "boxes of Z^n",
    strategies.integer_boxes,
    grids.integer_boxes,
    lambda structure: isinstance(structure, IntegerBox),
    _small_size=6,
    _default_size=9,
    _limit=10_000,
)

polar_spaces = Family(
    "polar_spaces",
    "products of S_k, S_{k,l} (k, l ≥ 2) and classical polar spaces (q ≤ 9)",
    strategies.polar_spaces,
    polar.polar_spaces,
    polar.is_member,
    _small_size=9,
    _default_size=12,
    _limit=1_000,
    _readings=polar.as_polar_spaces,
    _objection=polar_space_obstruction,
)


def _is_semilattice(structure: Any) -> bool:
    return (
        isinstance(structure, Space)
        and bool(structure)
        and all(structure._meet(p, q) is not None for p, q in itertools.combinations(structure, 2))
    )


def _is_modular_semilattice(structure: Any) -> bool:
    return isinstance(structure, Space) and structure._is_modular_semilattice


def _is_oriented_modular(structure: Any) -> bool:
    return isinstance(structure, Space) and structure._is_oriented_modular


def _why_not_well_oriented(poset: Space) -> object:
    return oriented_modular_obstruction(poset) or (
        f"the interval between {uncomplemented_interval(poset)!r} is not complemented"
    )


semilattices = Family(
    "semilattices",
    "meet-semilattices",
    strategies.semilattices,
    lattices.semilattices,
    _is_semilattice,
    _small_size=6,
    _default_size=8,
    _limit=11,
    _objection=modular_semilattice_obstruction,
)

modular_semilattices = Family(
    "modular_semilattices",
    "modular semilattices",
    strategies.modular_semilattices,
    oriented.modular_semilattices,
    _is_modular_semilattice,
    _small_size=5,
    _default_size=7,
    _limit=12,
    _readings=oriented.as_modular_semilattices,
    _objection=modular_semilattice_obstruction,
)

modular_lattices = Family(
    "modular_lattices",
    "modular lattices",
    strategies.modular_lattices,
    lattices.modular_lattices,
    lambda structure: _is_modular_semilattice(structure) and is_modular_lattice(structure),
    _small_size=6,
    _default_size=8,
    _limit=14,
    _readings=lambda given: filter(is_modular_lattice, oriented.as_modular_semilattices(given)),
    _objection=lambda poset: modular_semilattice_obstruction(poset) or "it has no greatest element",
)

oriented_modular_graphs = Family(
    "oriented_modular_graphs",
    "oriented modular graphs",
    strategies.oriented_modular_graphs,
    oriented.oriented_modular_graphs,
    _is_oriented_modular,
    _small_size=5,
    _default_size=6,
    _limit=11,
    _unit="vertices",
    _readings=oriented.as_oriented_modular_graphs,
    _objection=oriented_modular_obstruction,
)

well_oriented_modular_graphs = Family(
    "well_oriented_modular_graphs",
    "well-oriented modular graphs",
    strategies.well_oriented_modular_graphs,
    oriented.well_oriented_modular_graphs,
    lambda structure: _is_oriented_modular(structure) and is_well_oriented(structure),
    _small_size=6,
    _default_size=7,
    _limit=11,
    _unit="vertices",
    _readings=lambda given: filter(is_well_oriented, oriented.as_oriented_modular_graphs(given)),
    _objection=_why_not_well_oriented,
)
