"""The planning method "ural4": models B and D as programs on the emulated machine."""

from collections import Counter
from dataclasses import replace

from factory.records import Quarter
from factory.tables.faults import BadInput, Fault
from factory.text import figure
from factory.text import gettext as _
from planning.engine.classic.book import Book, Month, Register, Runs, Split
from planning.engine.classic.method import plan_with
from planning.engine.method import Options, Progress, Result, Watch
from planning.engine.quarter.facts import QuarterFacts
from ural4_sim.machine.console import Limits, Outcome, operate, report_of
from ural4_sim.machine.devices import ALL_DRUM_WORDS, Card
from ural4_sim.machine.processor import Machine
from ural4_sim.machine.words import MANTISSA_BITS
from ural4_sim.programs import decks, program

LIMITS = Limits(instructions=1_000_000_000, lines=500_000)
TOO_LARGE, OVERFLOW = 1, 2  # the programs' STOP codes
SHARE_OF_B, SHARE_OF_D = 0.5, 0.1  # of the progress bar


def solve(quarter: Quarter, options: Options = Options(), watch: Watch = Watch()) -> Result:
    """Raises BadInput beyond the machine's limits. The machine runs to its end whatever the time limit."""
    refuse_beyond_limits(quarter)
    work = MachineWork()
    result = plan_with(work.split_quarter, work.assign_lines, "ural4", quarter, options, watch)
    return replace(result, details={"ural4": report_of(work.outcomes)})


def refuse_beyond_limits(quarter: Quarter) -> None:
    """What can be told before the machine starts. The programs themselves stop when the drums are full."""
    register = Register(QuarterFacts(quarter))
    in_core = program("gabovich").symbols["MOST"]
    limits = (
        ("styles", _("ordered styles"), len(register.styles), in_core),
        ("materials", _("ordered materials"), len(register.materials), in_core),
        ("lines", _("lines"), len(register.lines), program("vogel").symbols["MOST_LINES"]),
        ("orders", _("orders"), len(register.orders), ALL_DRUM_WORDS),
        (
            "orders",
            _("ordered pieces"),
            sum(order.with_allowance for order in register.orders),
            2**MANTISSA_BITS - 1,
        ),
    )
    message = _("The Ural-4 has room for %(most)s %(things)s, and this quarter has %(count)s.")
    if faults := [
        _refusal(message % {"most": figure(most), "things": things, "count": figure(count)}, table)
        for table, things, count, most in limits
        if count > most
    ]:
        raise BadInput(faults)


def _refusal(why: str, table: str = "") -> Fault:
    return Fault(why + " " + _("Method 1968 plans the same way without this limit."), table)


class MachineWork:
    """The machine's work on one quarter: program B once, then program D for each month."""

    def __init__(self) -> None:
        self.outcomes: list[Outcome] = []

    def split_quarter(self, book: Book, watch: Watch) -> Split:
        if not book.orders:
            return Split(Counter(), Counter())
        stage = _("The Ural-4 is choosing months")
        lines = len(book.orders) + len(book.price)
        printout = self._run("gabovich", decks.punch_book(book), watch, Progress(stage, 0), SHARE_OF_B, lines)
        return decks.read_split(printout)

    def assign_lines(self, month: Month, watch: Watch) -> Runs:
        if not month.lots:
            return Counter()
        stage = _("The Ural-4 is choosing lines for month %(number)s") % {"number": month.number + 1}
        start = Progress(stage, SHARE_OF_B + month.number * SHARE_OF_D)
        lines = sum(len(lot.parts) for lot in month.lots)
        return decks.read_runs(self._run("vogel", decks.punch_month(month), watch, start, SHARE_OF_D, lines))

    def _run(
        self, name: str, cards: list[Card], watch: Watch, start: Progress, share: float, lines: int
    ) -> tuple[str, ...]:
        """Progress is judged as an operator would: by the cards gone in and the `lines` come out."""

        def look(machine: Machine) -> None:
            watch.raise_if_cancelled()
            done = (machine.reader.cards_read + len(machine.printer.lines)) / (len(cards) + lines)
            watch.report(replace(start, done=start.done + share * min(done, 1)))

        outcome = operate(program(name).image, cards, LIMITS, look=look)
        if outcome.stop_code != 0:
            reasons: dict[int | None, str] = {
                TOO_LARGE: _(
                    "The quarter's products, orders and milestones do not fit in the Ural-4's memory."
                ),
                OVERFLOW: _("An amount is too large, or has too many decimal places, for the Ural-4."),
            }
            raise BadInput([_refusal(reasons.get(outcome.stop_code, outcome.reason))])
        self.outcomes.append(outcome)
        return outcome.printout
