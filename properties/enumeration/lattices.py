"""Modular lattices, rank by rank, and all semilattices, element by element."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from functools import cache

from lconvex.structures import ModularSemilattice, Poset, is_modular_lattice

from .canonical import as_bits, canonical_form

#: The lower covers of each of the elements 0, 1, ...
Diagram = tuple[tuple[int, ...], ...]


def modular_lattices(size: int) -> Iterator[ModularSemilattice]:
    """A graded lattice is modular just if two elements cover a third iff a fourth covers both."""
    stages: list[Diagram] = [((),)]
    while stages:
        for diagram in stages:
            if len(diagram) == size and is_modular_lattice(poset := _poset(diagram)):
                yield ModularSemilattice._unchecked(poset._covers, poset)
        stages = _distinct(
            diagram + level for diagram in stages for level in _levels(diagram, size - len(diagram))
        )


def _levels(diagram: Diagram, room: int) -> Iterator[Diagram]:
    """The ways to add a rank, with room left for a top."""
    ranks = _ranks(diagram)
    top = [x for x, rank in enumerate(ranks) if rank == ranks[-1]]
    pairs = [(x, y) for x, y in itertools.combinations(top, 2) if {*diagram[x]} & {*diagram[y]}]
    for joins in _clique_partitions(top, pairs, room):
        for count in range(room - len(joins) + 1):
            for singles in itertools.combinations_with_replacement(top, count):
                level = (*joins, *((x,) for x in singles))
                if {*itertools.chain(*level)} == {*top} and len(level) + (len(level) > 1) <= room:
                    yield level


def _clique_partitions(
    points: list[int], pairs: list[tuple[int, int]], most: int
) -> Iterator[Diagram]:
    """The ways to put each pair in exactly one of at most `most` sets, which hold no other pair."""
    if not pairs:
        yield ()
    elif most > 0:
        x, y = pairs[0]
        others = [z for z in points if (x, z) in pairs and (y, z) in pairs]
        for count in range(len(others) + 1):
            for extra in itertools.combinations(others, count):
                inside = set(itertools.combinations((x, y, *extra), 2))
                if inside.issubset(pairs):
                    rest = [pair for pair in pairs if pair not in inside]
                    for cliques in _clique_partitions(points, rest, most - 1):
                        yield ((x, y, *extra), *cliques)


def semilattices(size: int) -> Iterator[Poset]:
    return map(_poset, _semilattices(size))


@cache
def _semilattices(size: int) -> list[Diagram]:
    """A meet-semilattice less a maximal element is one too."""
    if size == 1:
        return [((),)]
    return _distinct((*d, covers) for d in _semilattices(size - 1) for covers in _new_tops(d))


def _new_tops(diagram: Diagram) -> Iterator[tuple[int, ...]]:
    """The antichains above which a new element has a meet with each old one."""
    below = _poset(diagram)._below
    ideals = set(below.values())
    antichains: list[tuple[tuple[int, ...], int]] = [((), 0)]
    for x in reversed(range(len(diagram))):
        antichains += [((x, *a), ideal | below[x]) for a, ideal in antichains if not ideal >> x & 1]
    return (a for a, ideal in antichains if all(ideal & other in ideals for other in ideals))


def _ranks(diagram: Diagram) -> list[int]:
    ranks: list[int] = []
    for covers in diagram:
        ranks.append(max([ranks[x] + 1 for x in covers], default=0))
    return ranks


def _covers(diagram: Diagram) -> list[tuple[int, int]]:
    return [(x, y) for y, covers in enumerate(diagram) for x in covers]


def _poset(diagram: Diagram) -> Poset:
    return Poset(_covers(diagram), points=range(len(diagram)))


def _distinct(diagrams: Iterable[Diagram]) -> list[Diagram]:
    classes: dict[object, Diagram] = {}
    for d in diagrams:
        classes.setdefault(canonical_form(as_bits(len(d), _covers(d)), _ranks(d)), d)
    return list(classes.values())
