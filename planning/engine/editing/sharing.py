"""Whole pieces, shared out."""

from collections import Counter
from collections.abc import Hashable, Mapping
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)


def share_out(pieces: int, weights: Mapping[Key, int]) -> Counter[Key]:
    """In proportion, by largest remainder; evenly if nothing has weight.

    While `pieces` is at most the sum of the weights, no share is above its weight.
    """
    if not any(weights.values()):
        weights = dict.fromkeys(weights, 1)
    whole = sum(weights.values())
    shares = Counter({key: pieces * weight // whole for key, weight in weights.items()})
    by_remainder = sorted(weights, key=lambda key: -(pieces * weights[key] % whole))
    shares.update(by_remainder[: pieces - shares.total()])
    return +shares
