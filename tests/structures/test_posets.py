import itertools

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lconvex.structures import (
    AxiomError,
    InputError,
    Poset,
    Product,
    Star,
    TooLargeError,
    TwistedStar,
)

relations = st.lists(st.lists(st.integers(0, 6), min_size=2, max_size=2, unique=True).map(sorted))


@given(relations)
def test_a_poset_is_the_closure_of_its_pairs(pairs):
    poset, graph = Poset(pairs), nx.DiGraph(pairs)
    assert set(poset.hasse_diagram().edges) == set(nx.transitive_reduction(graph).edges)
    for x in poset:
        assert set(poset.filter(x)) == {x, *nx.descendants(graph, x)}
        assert set(poset.ideal(x)) == {x, *nx.ancestors(graph, x)}
        assert all(poset.ideal(x).leq(x, y) for y in poset.ideal(x))
        assert poset.rank(x) == nx.dag_longest_path_length(graph.subgraph(poset.ideal(x)))
    for x, y in itertools.product(poset, repeat=2):
        assert poset.leq(x, y) == nx.has_path(graph, x, y)
        lower = set(poset.ideal(x)) & set(poset.ideal(y))
        greatest = [z for z in lower if set(poset.ideal(z)) == lower]
        assert [poset.meet(x, y)] == (greatest or [None])
        upper = set(poset.filter(x)) & set(poset.filter(y))
        assert [poset.join(x, y)] == ([z for z in upper if set(poset.filter(z)) == upper] or [None])


def test_the_empty_poset_and_one_point():
    assert list(Poset([])) == []
    assert Poset([], points=["a"]).distance("a", "a") == 0


def test_mistakes_are_named_in_the_users_labels():
    with pytest.raises(AxiomError, match="'a' < 'b' < 'a'"):
        Poset([("a", "b"), ("b", "a")])
    with pytest.raises(InputError, match="cannot use 'ab'"):
        Poset(["ab"])
    with pytest.raises(InputError, match="ordered pairs"):
        Poset([{"a", "b"}])
    with pytest.raises(InputError, match=r"\[1\] is not a point"):
        Star(2).rank([1])
    with pytest.raises(InputError, match="no midpoints"):
        Star(2).midpoints(1, 2)
    with pytest.raises(InputError, match="k=-1"):
        Star(-1)
    with pytest.raises(TooLargeError):
        TwistedStar(10**9, 10**9)


@pytest.mark.parametrize(
    "space",
    [
        Star(0),
        Star(3),
        Product(Star(1), Star(3)),
        *itertools.starmap(TwistedStar, [(0, 3), (2, 0), (1, 1), (1, 3), (2, 2), (3, 4)]),
    ],
    ids=repr,
)
def test_square_operations_from_the_order_alone(space):
    # ⊓ is the meet. p ⊔ q joins what each has that is compatible with the other.
    def greatest(points):
        (top,) = [x for x in points if all(space.leq(y, x) for y in points)]
        return top

    def above(p, q):
        return set(space.filter(p)) & set(space.filter(q))

    for p, q in itertools.product(space, repeat=2):
        assert space.square_meet(p, q) == greatest(set(space.ideal(p)) & set(space.ideal(q)))
        a = greatest([x for x in space.ideal(p) if above(x, q)])
        b = greatest([x for x in space.ideal(q) if above(x, p)])
        assert space.square_join(p, q) == min(above(a, b), key=space.rank)


def test_twisted_star_has_the_printed_order():
    assert sorted(TwistedStar(1, 2).hasse_diagram().edges) == [
        ((0, 0), (1, 1)),
        ((0, 0), (1, 2)),
        ((1, 1), (0, 1)),
        ((1, 1), (1, 0)),
        ((1, 2), (0, 2)),
        ((1, 2), (1, 0)),
    ]
