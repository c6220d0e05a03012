"""Apartments: copies of the zigzag Z^n, where each even integer lies below its neighbours."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Vector = tuple[int, ...]


@dataclass(frozen=True)
class Apartment:
    """An apartment of a building, as far as it runs through a finite piece."""

    rank: int
    #: The vector of Z^rank at a point of the piece, or None if the point is not in the apartment.
    coordinates: Callable[[Any], Vector | None]
    #: The point at a vector, or None if that lies outside the piece.
    point: Callable[[Vector], Any]


def product_of_apartments(parts: list[Apartment]) -> Apartment:
    starts = list(itertools.accumulate((part.rank for part in parts), initial=0))

    def coordinates(x: Any) -> Vector | None:
        vectors = [part.coordinates(a) for part, a in zip(parts, x, strict=True)]
        return None if None in vectors else tuple(itertools.chain(*filter(None, vectors)))

    def point(vector: Vector) -> Any:
        spans = zip(parts, itertools.pairwise(starts), strict=True)
        x = tuple(part.point(vector[start:stop]) for part, (start, stop) in spans)
        return None if any(a is None for a in x) else x

    return Apartment(starts[-1], coordinates, point)
