"""The operator's side: start a program, watch it, stop it at a limit, and collect what it left."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from factory.text import figure
from factory.text import gettext as _
from ural4_sim.machine.devices import Card, MachineFault
from ural4_sim.machine.processor import Machine, Step

STEPS_BETWEEN_LOOKS = 20_000
REPORT_VERSION = 1


@dataclass(frozen=True, slots=True)
class Limits:
    instructions: int
    lines: int


@dataclass(frozen=True, slots=True)
class Outcome:
    address: int  # where the machine stopped
    stop_code: int | None  # None if it did not reach a STOP
    reason: str
    printout: tuple[str, ...]
    instructions: int
    clock: dict[str, float]
    real_seconds: float
    chopped: int
    trace: tuple[Step, ...]


def operate(
    image: Sequence[int],
    cards: Sequence[Card],
    limits: Limits,
    *,
    look: Callable[[Machine], None] = lambda machine: None,
    traced_steps: int = 0,
) -> Outcome:
    """Runs from address 0. `look` is called many times a second, and may raise to cancel."""
    started = time.monotonic()
    machine = Machine(image, cards, most_lines=limits.lines, traced_steps=traced_steps)
    try:
        while machine.stop_code is None:
            if machine.executed >= limits.instructions:
                most = figure(limits.instructions)
                raise MachineFault(_("The limit of %(most)s instructions is reached.") % {"most": most})
            look(machine)
            machine.run(min(STEPS_BETWEEN_LOOKS, limits.instructions - machine.executed))
        reason = _("The program reached STOP %(code)s.") % {"code": machine.stop_code}
    except MachineFault as fault:
        reason = str(fault)
    return Outcome(
        address=machine.counter,
        stop_code=machine.stop_code,
        reason=reason,
        printout=tuple(machine.printer.lines),
        instructions=machine.executed,
        clock=machine.clock,
        real_seconds=time.monotonic() - started,
        chopped=machine.chopped,
        trace=tuple(machine.trace),
    )


def report_of(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    """The totals of some runs of the machine, as they are stored."""
    parts = ("processor", "drums", "cards", "printer")
    clock = {part: sum(outcome.clock[part] for outcome in outcomes) for part in parts}
    return {
        "version": REPORT_VERSION,
        "instructions": sum(outcome.instructions for outcome in outcomes),
        "machine_seconds": round(sum(clock.values()), 2),
        "clock": {part: round(seconds, 2) for part, seconds in clock.items()},
        "real_seconds": round(sum(outcome.real_seconds for outcome in outcomes), 2),
        "chopped": sum(outcome.chopped for outcome in outcomes),
        "printout": "\n\n".join("\n".join(outcome.printout) for outcome in outcomes),
    }
