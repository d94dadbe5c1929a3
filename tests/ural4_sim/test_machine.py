from contextlib import suppress
from random import Random

import pytest

from factory.tables.faults import BadInput
from tests.ural4_sim.running import LIMITS, machine_after, outcome_of
from ural4_sim.assembler.disassemble import trace
from ural4_sim.machine.devices import MachineFault, punch
from ural4_sim.machine.instructions import BY_CODE, BY_NAME
from ural4_sim.machine.processor import Machine
from ural4_sim.machine.words import fixed

LEAVES = {
    "SET 5|FACTOR =3|MADD =-4": -7,
    "SET 5|NEG": -5,
    "LOAD =-5|ABS": 5,
    "SET 5|SWAP cell|SUB cell": -5,
    "SET 5|STORE cell|CLEAR cell|LOAD cell": 0,
    "LOAD =-5|STORE.H cell+1|LOAD.H cell+1": -5,
    "SET 1|STORE.H cell|LOAD cell": 2**20,
    "SET 12|AND =10": 8,
    "SET 12|OR =10": 14,
    "SET 12|XOR =10": 6,
    "LOAD =-3|SHL 2": -12,
    "LOAD =-7|SHR 1": -3,
    "SET 1|CMP =2|JLT end|SET 9": 1,
    "SET 2|CMP =2|JLT end|SET 9": 9,
    "SET 2|SUB =2|JGE end|SET 9": 0,
    "SET 1|SUB =2|JGE end|SET 9": 9,
    "SET 0|JZ end|SET 9": 0,
    "SET 0|JNZ end|SET 9": 9,
    "SET 1|JOVER end|SET 9": 9,
    "SET 1|SHL 39|SET 2|JOVER once|JUMP end|once: SET 3|JOVER end|SET 4": 4,
    "LOAD =524288|STORE.H cell|SET 1|JOVER end|SET 9": 1,
    "SET 1|CALL twice|CALL twice|JUMP end|twice: HALF 0|SHL 1|RETURN twice": 4,
    "SET 7|STORE cell|LDX =2|SET 0|LOAD top[X]": 7,
    "LDX =5|ADDX =-2|STX cell|LOAD.H cell": 3,
    "LDX =6|again: ADD =1|LOOP again": 3,
    "LDX =6|again: ADD =1|LOOP.H again": 6,
    "LOAD.H patch|ADD.H =4|STORE.H patch|patch: SET 6": 7,
    "SET 7|STORE cell|LOAD =131071|SEEK|SET 1|DWRITE cell|LOAD =131071|SEEK|SET 1|DREAD top|LOAD top": 7,
}


def test_there_are_51_instructions():
    assert len(BY_CODE) == len(BY_NAME) == 51


@pytest.mark.parametrize("source", LEAVES)
def test_what_instructions_leave_in_the_accumulator(source):
    assert fixed(machine_after(source).accumulator) == LEAVES[source]


def test_cards_in_and_lines_out():
    source = 'INCLUDE print|next: JEND done|SAY "Sum; a, b"|READ|NUMBER 24|PRINT|JUMP next|done: STOP 3'
    outcome = outcome_of(source, "0 -549755813887 ; two\n\n2.9")
    assert outcome.printout == tuple(f"SUM; A, B{number:15}" for number in (0, -549755813887, 2))
    assert outcome.stop_code == 3


def test_the_clock():
    outcome = outcome_of("READ|READ|READ|PRINT|LOAD =16300|SEEK|SET 300|DREAD 100|STOP", "1 2\n3")
    assert outcome.instructions == 9
    assert outcome.clock == pytest.approx(
        {"processor": 9 / 5500, "drums": 2 * 0.02 + 0.1, "cards": 2 / 5, "printer": 1 / 20}
    )


@pytest.mark.parametrize(
    ("source", "address", "reason"),
    [
        ("SET 1|again: JUMP again", 1, "limit of 10,000 instructions"),
        ("SET 1|again: PRINT|JUMP again", 1, "limit of 10 printed lines"),
        ("TAB 127|PUT|PUT", 2, "only 128 positions"),
        ("SET 1", 1, "no instruction"),
        ("JUMP 4095", 4095, "no instruction"),
        ("SET 1|DIV =0", 1, "Division by zero"),
        ("SET 1|REM =0", 1, "Division by zero"),
        ("SET 1|FDIV =0.0", 1, "Division by zero"),
        ("LDX =1|LOAD 0[X]", 1, "odd address 7777"),
        ("LDX =1|STORE 0[X]", 1, "odd address 7777"),
        ("SET 1|DREAD 9", 1, "odd address 0011"),
        ("READ", 0, "reader is empty"),
        ("LOAD =131071|SEEK|SET 2|DWRITE 0", 3, "no word 131072"),
        ("LOAD =-1|SEEK|SET 1|DREAD 0", 3, "no word -1"),
        ("SET 2|DREAD 4094", 1, "does not fit in core"),
        ("LOAD =-1|DREAD 100", 1, "does not fit in core"),
    ],
)
def test_a_faulty_program_stops_with_its_address_and_reason(source, address, reason):
    outcome = outcome_of(source)
    assert (outcome.stop_code, outcome.address) == (None, address)
    assert reason in outcome.reason
    assert outcome.instructions <= LIMITS.instructions
    assert len(outcome.printout) <= LIMITS.lines


def test_any_core_image_ends_in_a_stop_or_a_fault():
    rng = Random(4)
    for _ in range(8):
        image = [rng.choice(list(BY_CODE)[:-1]) << 14 | rng.getrandbits(14) & ~4 for _ in range(4096)]
        machine = Machine(image, [[rng.randint(-(10**20), 10**20) for _ in range(99)]], most_lines=9)
        for start in range(0, 4096, 16):
            machine.counter = start
            with suppress(MachineFault):
                machine.run(50)
        assert len(machine.core) == 4096
        assert all(0 <= half < 2**20 for half in machine.core)
        assert 0 <= machine.accumulator < 2**40


def test_the_trace_keeps_the_last_steps():
    lines = trace(outcome_of("SET 1|LDX =2|LOAD =-2.5|STOP", traced_steps=2).trace)
    assert [line.split()[:6] for line in lines] == [
        ["0002", "02", "0006", "0", "LOAD", "0o0006"],
        ["0003", "77", "0000", "0", "STOP", "0o0000"],
    ]
    assert lines[0].endswith("X=2    ω=1 φ=0  A as a float: -2.5")


def test_bad_cards_are_named_by_line():
    with pytest.raises(BadInput) as refusal:
        punch("1\n1e999999999\n" + "1 " * 13 + "\n" + "9" * 5000 + "\n٣")
    assert [(fault.table, fault.row) for fault in refusal.value.faults] == [
        ("cards", n) for n in (2, 3, 4, 5)
    ]
