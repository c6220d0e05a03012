import itertools

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lconvex.properties import families
from lconvex.properties.enumeration.grids import as_tree_grids
from lconvex.structures import (
    Product,
    Space,
    Star,
    TreeGrid,
    TwistedProduct,
    TwistedStar,
    TwistedTreeGrid,
    ZigzagTree,
)

ALL = [getattr(families, name) for name in families.__all__]


def counts(family, up_to):
    return [len(list(family.of_size(n))) for n in range(1, up_to + 1)]


def test_counts_of_graphs():
    # OEIS A005142 and A292623.
    assert counts(families.connected_bipartite_graphs, 8) == [1, 1, 1, 3, 5, 17, 44, 182]
    assert counts(families.median_graphs, 8) == [1, 1, 1, 3, 4, 11, 23, 69]
    assert counts(families.modular_graphs, 8) == [1, 1, 1, 3, 5, 16, 41, 156]
    assert counts(families.orientable_modular_graphs, 8) == [1, 1, 1, 3, 5, 14, 34, 109]


def diagram(structure):
    return structure.hasse_diagram() if isinstance(structure, Space) else structure


def assert_one_of_each(members, candidates):
    members = [diagram(member) for member in members]
    hit = set()
    for candidate in map(diagram, candidates):
        (match,) = [i for i, member in enumerate(members) if nx.is_isomorphic(member, candidate)]
        hit.add(match)
    assert len(hit) == len(members)


def zigzags(size):
    trees = nx.nonisomorphic_trees(size)
    return [ZigzagTree(tree, black=end) for tree in trees for end in next(iter(tree.edges))]


def products(factors, size):
    if size == 1:
        yield ()
    for factor in factors:
        if size % len(factor) == 0:
            yield from ((factor, *rest) for rest in products(factors, size // len(factor)))


@pytest.mark.parametrize("size", range(2, 10))
def test_tree_grids_hold_each_product_once(size):
    trees = [tree for n in range(2, size + 1) for tree in zigzags(n)]
    candidates = [TreeGrid.of(*factors) for factors in products(trees, size)]
    assert_one_of_each(families.tree_grids.of_size(size), candidates)


@pytest.mark.parametrize("size", [4, 5, 8, 11, 13, 14, 17, 18, 25])
def test_twisted_tree_grids_hold_each_product_once(size):
    trees = [tree for n in range(2, (size + 1) // 3 + 1) for tree in zigzags(n)]
    twisted = [TwistedProduct(*pair) for pair in itertools.product(trees, repeat=2)]
    candidates = [TwistedTreeGrid.of(*factors) for factors in products(twisted, size)]
    assert_one_of_each(families.twisted_tree_grids.of_size(size), candidates)


@pytest.mark.parametrize("size", [2, 3, 9, 12, 16])
def test_polar_spaces_hold_each_product_once(size):
    stars = [Star(k) for k in range(2, 16)]
    stars += [TwistedStar(k, l) for k in range(2, 5) for l in range(2, 5)]
    candidates = [Product(*factors) for factors in products(stars, size)]
    assert_one_of_each(families.polar_spaces.of_size(size), candidates)


@pytest.mark.parametrize("family", ALL, ids=repr)
@settings(max_examples=25)
@given(data=st.data())
def test_a_familys_strategy_draws_its_members(family, data):
    structure = data.draw(family.strategy)
    assert structure in family
    if len(structure) <= 7:
        members = family.of_size(len(structure))
        assert any(nx.is_isomorphic(diagram(structure), diagram(m)) for m in members)


def test_products_of_trees_are_recognised():
    grids = [grid.hasse_diagram().to_undirected() for grid in families.tree_grids.up_to(8)]
    for graph in [*families.modular_graphs.up_to(8), nx.cycle_graph(6)]:
        found = as_tree_grids(graph)
        assert bool(found) == any(nx.is_isomorphic(graph, grid) for grid in grids)
        assert all(nx.is_isomorphic(graph, g.hasse_diagram().to_undirected()) for g in found)
    assert len(as_tree_grids(nx.cartesian_product(nx.star_graph(3), nx.grid_2d_graph(3, 2)))) == 4
