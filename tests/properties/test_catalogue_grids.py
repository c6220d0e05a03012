"""Sections 2.1 to 2.3: the claims hold, their premises are needed, and they can fail."""

import pytest

from lconvex.checker import check
from lconvex.formats import read_structures
from lconvex.properties import certify, search, verify
from lconvex.properties.catalogue import CLAIMS
from lconvex.structures import Star, TwistedProduct, TwistedStar, ZigzagTree
from lconvex.structures.buildings import twisted

from shared_data import ROOT

NAMED = {claim.name: claim for claim in CLAIMS}


@pytest.mark.parametrize("claim", CLAIMS, ids=repr)
def test_each_claim_is_as_expected(claim):
    result = verify(claim, examples=5)
    assert result.as_expected, str(result)
    assert claim.expected == "holds" or result.scope == "the pinned witness"


@pytest.mark.parametrize(
    ("name", "file", "size"),
    [
        ("local_optimality_on_tree_grids", "fork_squared", 25),
        ("l_convex_is_locally_k_submodular", "fork_squared", 25),
        ("local_optimality_on_twisted_tree_grids", "twisted_claws", 25),
        ("l_convex_is_locally_k_l_submodular", "twisted_claws", 25),
        ("descent_bound_on_tree_grids", "grid_3x3", 9),
        ("descent_bound_on_tree_grids", "grid_4x4", 16),
    ],
)
def test_certified_and_exhausted_with_infinity(name, file, size):
    on = read_structures(ROOT / "examples" / f"{file}.json")
    certificate = certify(NAMED[name], on=on).certificate
    (case,) = certificate["cases"]
    assert check(certificate).replayed
    assert (case["size"], case["statement"]["finite"]) == (size, False)
    assert search(NAMED[name], on=on).verdict == "exhausted"


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("descent_bound_less_one_on_tree_grids", 4),
        ("descent_bound_less_one_on_twisted_tree_grids", 8),
        ("twisted_localisations_as_printed", 5),
    ],
)
def test_the_pinned_witnesses_are_smallest(name, size):
    witness = search(NAMED[name]).witness
    assert (witness.size, witness.smallest) == (size, True)


# The size of a smallest witness without the premise; None if there is none on 8 points.
@pytest.mark.parametrize(
    ("name", "premise", "size"),
    [
        ("local_optimality_on_tree_grids", "l_convex", 3),
        ("local_optimality_on_tree_grids", "in_domain", 3),
        ("local_optimality_on_tree_grids", "not_minimiser", 1),
        ("local_optimality_on_twisted_tree_grids", "l_convex", 5),
        ("local_optimality_on_twisted_tree_grids", "in_domain", 5),
        ("local_optimality_on_twisted_tree_grids", "not_minimiser", 5),
        ("l_convex_is_locally_k_submodular", "l_convex", 3),
        ("l_convex_is_locally_k_l_submodular", "l_convex", 5),
        ("descent_bound_on_tree_grids", "l_convex", 6),
        ("descent_bound_on_tree_grids", "in_domain", None),
        ("descent_bound_on_twisted_tree_grids", "l_convex", 8),
        ("descent_bound_on_twisted_tree_grids", "in_domain", None),
    ],
)
def test_without_a_premise(name, premise, size):
    result = search(NAMED[name], drop=[premise], max_size=8)
    assert result.dropped == (premise,)
    assert result.witness.size == size if size else result.verdict == "exhausted"


def lazy_midpoints(self, x, y):
    return x, y


def swapped(method):
    return lambda *arguments: method(*arguments)[::-1]


def twice_the_meet(method):
    return lambda *arguments: method(*arguments)[:1] * 2


def halved(method):
    return lambda *arguments: method(*arguments) // 2


FAULTS = [
    (ZigzagTree, "_midpoints", lambda _: lazy_midpoints, "local_optimality_on_tree_grids"),
    (ZigzagTree, "_midpoints", swapped, "tree_grid_localisations_are_stars"),
    (Star, "_squares", twice_the_meet, "l_convex_is_locally_k_submodular"),
    (ZigzagTree, "_delta_distance", halved, "descent_bound_on_tree_grids"),
    (ZigzagTree, "_delta_distance", halved, "delta_distance_on_tree_grids"),
    (
        twisted,
        "_halves",
        lambda m: lambda total, _: m(total, 0),
        "twisted_midpoints_are_well_defined",
    ),
    (
        TwistedProduct,
        "_midpoints",
        lambda _: lazy_midpoints,
        "local_optimality_on_twisted_tree_grids",
    ),
    (TwistedStar, "_squares", twice_the_meet, "square_operations_are_well_defined"),
    (TwistedStar, "_squares", twice_the_meet, "l_convex_is_locally_k_l_submodular"),
    (TwistedStar, "_squares", swapped, "twisted_localisations_are_twisted_stars"),
    (TwistedProduct, "_delta_distance", halved, "descent_bound_on_twisted_tree_grids"),
    (TwistedProduct, "_delta_distance", halved, "delta_distance_on_twisted_tree_grids"),
]


@pytest.mark.parametrize(("owner", "method", "fault", "name"), FAULTS)
def test_a_fault_under_a_claim_refutes_it(monkeypatch, owner, method, fault, name):
    monkeypatch.setattr(owner, method, fault(getattr(owner, method)))
    # In a process of its own, so that no cache keeps the fault.
    assert search(NAMED[name], timeout=120).verdict == "refuted"
