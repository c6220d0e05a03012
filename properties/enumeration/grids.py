"""Tree-grids, twisted tree-grids, other pieces of buildings, and boxes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from functools import cache
from typing import Any

import networkx as nx

from lconvex.structures import (
    IntegerBox,
    Poset,
    Space,
    SymplecticBall,
    TreeGrid,
    TwistedProduct,
    TwistedTreeGrid,
    ZigzagTree,
    is_median,
    is_oriented_modular,
    zigzag_box,
)
from lconvex.structures.buildings.zigzag import as_zigzag
from lconvex.structures.graphs.orientation import parallel_classes
from lconvex.structures.posets.poset import listed

from .products import factorisations, products


def tree_grids(size: int) -> Iterator[TreeGrid]:
    if size == 1:
        return iter([TreeGrid(nx.empty_graph(1))])
    return (TreeGrid.of(*trees) for trees in factorisations(size, _zigzag_trees))


def twisted_tree_grids(size: int) -> Iterator[TwistedTreeGrid]:
    return (TwistedTreeGrid.of(*f) for f in factorisations(size, _twisted_products) if f)


def buildings(size: int) -> Iterator[Space]:
    def irreducibles(n: int) -> Iterator[Space]:
        yield from (symplectic_ball(*key) for key, own in BALL_SIZES.items() if own == n)
        yield from _twisted_products(n)
        yield from _zigzag_trees(n)

    return products(size, irreducibles) if size > 1 else iter([ZigzagTree([], black=0)])


#: The number of vertices of each symplectic ball (n, p, radius) in the family. For n = 1 they
#: are trees.
BALL_SIZES = {(2, 2, 1): 31, (2, 3, 1): 81, (2, 2, 2): 361, (3, 2, 1): 514}
symplectic_ball = cache(SymplecticBall)


def integer_boxes(size: int) -> Iterator[IntegerBox]:
    return (
        IntegerBox(*sides or [range(1)]) for sides in factorisations(size, lambda n: [range(n)])
    )


def zigzag_boxes(size: int) -> Iterator[TreeGrid]:
    def sides(n: int) -> list[range]:
        return [range(n), range(1, n + 1)] if n % 2 else [range(n)]

    return (zigzag_box(*box or [range(1)]) for box in factorisations(size, sides))


def is_zigzag_box(structure: Any) -> bool:
    """Whether this is a tree-grid whose trees are runs of integers, with the even ones black."""
    return isinstance(structure, TreeGrid) and all(
        all(type(v) is int and tree._is_black(v) == (v % 2 == 0) for v in tree)
        and all(abs(u - v) == 1 for u, v in tree._edges)
        for tree in map(as_zigzag, structure.factors)
    )


def _zigzag_trees(size: int) -> Iterator[ZigzagTree]:
    return (zigzag for tree in nx.nonisomorphic_trees(size) for zigzag in _orientations(tree))


def _orientations(tree: nx.Graph) -> list[ZigzagTree]:
    """Both zigzag orientations, or one if an automorphism swaps the colours."""
    edges = list(tree.edges)
    if len(centre := nx.center(tree, usebounds=True)) == 2:
        # Such an automorphism must swap the ends of the central edge.
        halves = nx.restricted_view(tree, [], [tuple(centre)])
        first, second = (tree.subgraph(nx.node_connected_component(halves, v)) for v in centre)
        if nx.isomorphism.rooted_tree_isomorphism(first, centre[0], second, centre[1]):
            return [ZigzagTree(edges, black=edges[0][0])]
    return [ZigzagTree(edges, black=end) for end in edges[0]]


def _twisted_products(size: int) -> Iterator[TwistedProduct]:
    # Trees of m ≤ n vertices give mn + (m - 1)(n - 1) points, which is ((2m - 1)(2n - 1) + 1) / 2.
    for m in range(2, size):
        odd, remainder = divmod(2 * size - 1, 2 * m - 1)
        n = (odd + 1) // 2
        if remainder or n < m:
            continue
        small = list(nx.nonisomorphic_trees(m))
        pairs = (
            itertools.combinations_with_replacement(small, 2)
            if m == n
            else ((first, second) for second in nx.nonisomorphic_trees(n) for first in small)
        )
        for first, second in pairs:
            # Only the colouring of G × H counts, and a symmetry of either tree may reverse it.
            colourings, others = _orientations(first), _orientations(second)
            for other in others[: len(colourings)]:
                yield TwistedProduct(colourings[0], other)


def as_twisted_tree_grids(structure: Any) -> list[TwistedTreeGrid]:
    return [TwistedTreeGrid.of(structure)] if isinstance(structure, TwistedProduct) else []


def as_tree_grids(structure: Any) -> list[TreeGrid]:
    """A poset that is a product of zigzag trees, or a graph in each such orientation."""
    if isinstance(structure, ZigzagTree):
        return [TreeGrid(structure)]
    if isinstance(structure, Space):
        return _in_its_own_orientation(listed(structure))
    if not isinstance(structure, nx.Graph) or not structure or not is_median(structure):
        return []
    if len(structure) == 1:
        return [TreeGrid(structure)]
    choices = map(_orientations, _tree_factors(structure))
    return [TreeGrid.of(*trees) for trees in itertools.product(*choices) if trees]


def _in_its_own_orientation(poset: Poset) -> list[TreeGrid]:
    if len(poset) <= 1 or not is_oriented_modular(poset) or not is_median(poset._graph):
        return as_tree_grids(poset._graph) if len(poset) == 1 else []
    # The orientation is admissible, so that of each factor is the one on any of its copies.
    trees = []
    for tree in _tree_factors(poset._graph):
        covers = [(x, y) for x, y in poset._covers if tree.has_edge(x, y)]
        trees.append(ZigzagTree(covers, black=covers[0][0]))
        if not all(trees[-1]._is_black(x) for x, _ in covers):
            return []
    return [TreeGrid.of(*trees)] if trees else []


def _tree_factors(graph: nx.Graph) -> list[nx.Graph]:
    """The factors of a median graph, as subtrees through its first vertex, if all are trees."""
    if nx.is_tree(graph):
        return [graph]
    classes, _ = parallel_classes(graph)
    ends = [{v for arc in arcs for v in arc} for arcs in classes]
    # Two classes of edges lie in different factors only if they share a 4-cycle.
    together = nx.empty_graph(len(classes))
    for i, j in itertools.combinations(range(len(classes)), 2):
        if not any(u in ends[j] and v in ends[j] for u, v in classes[i]):
            together.add_edge(i, j)
    factors = []
    for part in nx.connected_components(together):
        layers = nx.Graph([arc for i in sorted(part) for arc in classes[i]])
        layer = nx.node_connected_component(layers, next(iter(graph)))
        factors.append(nx.Graph([(u, v) for u, v in layers.edges if u in layer]))
    is_product = math.prod(map(len, factors)) == len(graph)
    return factors if is_product and all(map(nx.is_tree, factors)) else []
