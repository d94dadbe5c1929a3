from ural4_sim.machine.console import Limits, operate
from ural4_sim.machine.devices import punch
from ural4_sim.machine.processor import Machine
from ural4_sim.programs import assemble_with_library

LIMITS = Limits(instructions=10_000, lines=10)


def outcome_of(source, cards="", **options):
    """A `|` stands for a new line."""
    return operate(assemble_with_library(source.replace("|", "\n")).image, punch(cards), LIMITS, **options)


def machine_after(source, cards=""):
    program = assemble_with_library(source.replace("|", "\n") + "\nend: STOP\ncell: WORD 0\ntop: WORD 0")
    machine = Machine(program.image, punch(cards), most_lines=10)
    machine.run(LIMITS.instructions)
    assert machine.stop_code == 0
    return machine
