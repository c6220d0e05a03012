"""From a half-integral optimum to a terminal backup of at most 4/3 of its cost.

The pieces with a fractional value fall into trails, and each piece moves by ±1/2. Signs that keep
each region's flow conserved and alternate on the links keep every terminal's connectivity, and of
two opposite such choices one costs nothing extra. Only a closed trail with an odd number of links
has no such signs. There, one stretch between two links is rounded up whole. Among q ≥ 3 such
choices each piece goes up (q + 1)/2 times, so the cheapest adds at most 1/6 of each piece's cost.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from .regions import Piece, Vertex


class Crossing(NamedTuple):
    """A piece, as a trail walks it."""

    piece: Piece
    start: Vertex
    end: Vertex


def rounded(pieces: Sequence[Piece], costs: Sequence[int]) -> dict[int, int]:
    """The multiplicity of each edge that is bought."""
    halves = {piece.edge: piece.halves for piece in pieces if piece.edge is not None}
    for trail in _trails([piece for piece in pieces if piece.halves % 2]):
        edges = [crossing.piece.edge for crossing in trail]
        prices = [0 if e is None else costs[e] for e in edges]
        for e, sign in zip(edges, _cheapest_signs(trail, prices), strict=True):
            if e is not None:
                halves[e] += sign
    return {e: amount // 2 for e, amount in sorted(halves.items()) if amount}


def _trails(pieces: Sequence[Piece]) -> Iterator[list[Crossing]]:
    """Open trails between vertices of odd degree, which are terminals at O, then closed ones."""
    unused: dict[Vertex, dict[int, Vertex]] = defaultdict(dict)
    for number, piece in enumerate(pieces):
        unused[piece.tail][number], unused[piece.head][number] = piece.head, piece.tail

    def walk(here: Vertex) -> list[Crossing]:
        trail = []
        while unused[here]:
            number, there = unused[here].popitem()
            del unused[there][number]
            trail.append(Crossing(pieces[number], here, there))
            here = there
        return trail

    yield from (walk(vertex) for vertex in unused if len(unused[vertex]) % 2)
    yield from (walk(vertex) for vertex in unused if unused[vertex])


def _alternating(trail: Sequence[Crossing]) -> list[int]:
    """The signs that conserve flow: an arc's follows its direction, and each link turns them."""
    signs, state = [], 1
    for piece, start, _ in trail:
        signs.append(state if piece.is_link or start == piece.tail else -state)
        state = -state if piece.is_link else state
    return signs


def _cheapest_signs(trail: list[Crossing], prices: list[int]) -> list[int]:
    # Twice round, so that a stretch may pass the trail's first vertex.
    length, signs = len(trail), _alternating(trail * 2)
    plain = [0, *accumulate(prices * 2)]
    signed = [0, *accumulate(sign * price for sign, price in zip(signs, prices * 2, strict=True))]
    links = [place for place, crossing in enumerate(trail) if crossing.piece.is_link]
    if trail[0].start != trail[-1].end or len(links) % 2 == 0:
        return [-sign if signed[length] > 0 else sign for sign in signs[:length]]

    def change(stretch: tuple[int, int]) -> int:
        a, b = stretch
        return plain[b + 1] - plain[a] + signs[b] * (signed[a + length] - signed[b + 1])

    kept = _uncancelled(trail, links)
    a, b = min(zip(kept, [*kept[1:], kept[0] + length], strict=True), key=change)
    from_a = [1 if place <= b else signs[b] * signs[place] for place in range(a, a + length)]
    return from_a[length - a :] + from_a[: length - a]


def _uncancelled(trail: Sequence[Crossing], links: Sequence[int]) -> list[int]:
    """The links left once neighbours s → t, t → s are cancelled, cyclically.

    The stretch that is rounded up must lie between two different regions. Then each terminal can
    read the signs from an end of the stretch that does it no harm.
    """
    kept: deque[int] = deque()
    for link in links:
        if kept and trail[kept[-1]].start.region == trail[link].end.region:
            kept.pop()
        else:
            kept.append(link)
    while trail[kept[-1]].start.region == trail[kept[0]].end.region:
        kept.pop()
        kept.popleft()
    return list(kept)
