"""The order in which one line sews its month: a beam search for the fewest switches of style."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from planning.engine.core.keys import ProductKey
from planning.engine.quarter.timeline import Block, Timeline


class Partial(NamedTuple):
    switches: int
    idle: int
    ranks: tuple[int, ...]  # of its styles in turn; settles ties
    now: int
    last: str
    left: tuple[int, ...]  # pieces by product
    blocks: tuple[Block, ...]
    before: str  # the style with which the month before ended


def switches(before: str, blocks: Iterable[Block]) -> int:
    styles = [before, *(block.style for block in blocks)]
    return sum(styles[n] != styles[n - 1] for n in range(1, len(styles)))


class OrderSearch:
    def __init__(
        self, timeline: Timeline, free: Mapping[str, Sequence[int]], rank: Mapping[str, int]
    ) -> None:
        """`free` has, for each scarce material, all that this line may have used by the end of each day."""
        self.timeline, self.free, self.rank = timeline, free, rank
        pieces: Counter[ProductKey] = Counter()
        for block in timeline.blocks:
            pieces[block.product] += block.pieces
        scarce = {p: {m: usage for m, usage in timeline.needs[p].items() if m in free} for p in pieces}
        # Within a style, cloth that is plentiful goes first: the scarce is left to other lines meanwhile.
        self.products = sorted(pieces, key=lambda product: (bool(scarce[product]), product))
        self.pieces = tuple(pieces[product] for product in self.products)
        self.scarce = [scarce[product] for product in self.products]
        self.of_style: dict[str, list[int]] = defaultdict(list)
        self.users: dict[str, list[tuple[int, int]]] = defaultdict(list)  # by material: product and usage
        for index, product in enumerate(self.products):
            self.of_style[product.style].append(index)
            for material, usage in scarce[product].items():
                self.users[material].append((index, usage))
        self.slack = timeline.end - sum(n * timeline.piece[style] for (style, _), n in pieces.items())

    def endings(self, starts: Mapping[str, int], bridges: Collection[str], width: int) -> Iterator[Partial]:
        """Whole months, from each style that the month before may end with and its switches so far."""

        def outlook(partial: Partial) -> tuple[int, int, tuple[int, ...]]:
            to_come = {self.products[index].style for index, pieces in enumerate(partial.left) if pieces}
            bridged = not (to_come or {partial.last}).isdisjoint(bridges)
            return partial.switches + len(to_come) - bridged, partial.idle, partial.ranks

        beam = [Partial(count, 0, (), 0, style, self.pieces, (), style) for style, count in starts.items()]
        while beam:
            seen: dict[tuple[tuple[int, ...], str], Partial] = {}
            grown = (p for partial in beam for style in self.of_style for p in self._sew(partial, style))
            for partial in sorted(grown, key=outlook):
                if not any(partial.left):
                    yield partial
                elif len(seen) < width:
                    seen.setdefault((partial.left, partial.last), partial)
            beam = list(seen.values())

    def _sew(self, partial: Partial, style: str) -> Iterator[Partial]:
        """Sews a style for as long as it can, waiting if there is slack. Yields wherever it might stop."""
        own, timeline = self.of_style[style], self.timeline
        if partial.blocks and style == partial.last:
            return
        left, now, idle, blocks = list(partial.left), partial.now, partial.idle, partial.blocks
        count, ranks = partial.switches + (style != partial.last), (*partial.ranks, self.rank[style])
        while any(left[index] for index in own):
            day = timeline.finishing_day(style, now)
            ready = next(
                (d for d in range(day, timeline.days) if any(self._most(i, d, left) for i in own)), None
            )
            if ready is None:
                return
            wait = max(timeline.earliest_start(style, ready) - now, 0)
            now, idle = now + wait, idle + wait
            if idle > self.slack:
                return
            while step := self._next(own, timeline.finishing_day(style, now), left, blocks):
                index, pieces = step
                blocks += (Block(*self.products[index], now, pieces),)
                left[index] -= pieces
                now += pieces * timeline.piece[style]
            yield Partial(count, idle, ranks, now, style, tuple(left), blocks, partial.before)

    def _next(
        self, own: list[int], day: int, left: list[int], blocks: Sequence[Block]
    ) -> tuple[int, int] | None:
        """The material in hand if it lasts; else one that can be finished; else any."""
        ready = [(index, pieces) for index in own if (pieces := self._most(index, day, left))]
        in_hand = blocks[-1].product if blocks else None
        return min(ready, key=lambda r: (self.products[r[0]] != in_hand, r[1] < left[r[0]]), default=None)

    def _most(self, index: int, day: int, left: list[int]) -> int:
        most = left[index]
        for material, usage in self.scarce[index].items() if most else ():
            used = sum((self.pieces[user] - left[user]) * each for user, each in self.users[material])
            most = min(most, (self.free[material][day] - used) // usage)
        return most
