from contextlib import suppress
from random import Random

import pytest

from factory.tables.faults import BadInput
from ural4_sim.assembler.disassemble import disassemble, listing
from ural4_sim.programs import assemble_with_library, source_of


def assembled(source):
    return assemble_with_library(source.replace("|", "\n"))


def test_an_instruction_is_opcode_address_and_tag():
    assert listing(assembled("; a comment\r|load.h last[X]\r|last: STOP 8")) == [
        "0000  02 0001 3  LOAD.H   0o0001[X]  ; 2",
        "0001  77 0010 0  STOP     0o0010     ; 3",
    ]


def test_constants_and_expressions():
    program = assembled('n: EQU 3|HALF 2*n+0o10-1, -1, "!", "+"|HALF 0|w:|WORD 1.0, w|TEXT "a"')
    assert program.image == (13, 2**19 + 1, 1, 11, 0, 0, 2**18, 1, 0, 6, 33, 2**19 + 1)


def test_a_literal_is_stored_once_and_words_are_aligned():
    assert assembled("ADD =7|SUB =7|ADD.H =7").image[3:] == (0, 0, 7, 7)


def test_local_labels_belong_to_the_label_above():
    symbols = assembled("a: STOP|.x: JUMP .x|b: STOP|.x: JUMP .x").symbols
    assert (symbols["a.x"], symbols["b.x"]) == (1, 3)


def test_macros_take_arguments_nest_and_have_labels_of_their_own():
    macros = "SKIP: MACRO what|JUMP %over|{what}|%over: ENDM|BOTH: MACRO n|SKIP SET {n}|SKIP NEG|ENDM|"
    assert assembled(macros + "BOTH 5").image == assembled("JUMP 2|SET 5|JUMP 4|NEG").image


DOUBLING = "M0: MACRO|ENDM|" + "".join(f"M{n + 1}: MACRO|M{n}|M{n}|M{n}|ENDM|" for n in range(14)) + "M14"


@pytest.mark.parametrize(
    ("source", "line", "message"),
    [
        ("STOP|FLY 1", 2, 'no instruction or macro "FLY"'),
        ("JUMP nowhere", 1, '"nowhere" is not defined'),
        ("a: STOP|a: STOP", 2, "already defined"),
        ("1a: STOP", 1, "not a label"),
        ("EQU 3", 1, "not a label"),
        ("JUMP 4096", 1, "from 0 to 4095"),
        ("JUMP", 1, "not a number"),
        ("JUMP 1+", 1, "not a number"),
        ("JUMP 2**3", 1, "not a number"),
        ("NEG 1", 1, "takes no address"),
        ("FADD.H 2", 1, "no .H form"),
        ("FADD =2", 1, "floating-point number"),
        ("LOAD 3", 1, "odd address"),
        ("HALF 524288", 1, "too large"),
        ("WORD 99999999999999999999.0", 1, "too large"),
        ("a: EQU 9999999|b: EQU a*a", 2, "too large"),
        ('TEXT "õ"', 1, "no character"),
        ("TEXT abc", 1, "double quotes"),
        ("STOP|SPACE 4096", 2, "does not fit"),
        ("SPACE 4095|LOAD =1", 2, "does not fit"),
        ("SPACE -1", 1, "negative"),
        ("STOP|INCLUDE gabovich.asm", 2, "one of: macros, print"),
        ("STOP|M: MACRO|STOP", 2, "no ENDM"),
        ("MACRO|ENDM", 1, "begins like this"),
        ("ADD: MACRO|ENDM", 1, "already defined"),
        ("M: MACRO a|ENDM|M", 3, "takes 1 arguments, not 0"),
        ("M: MACRO|FLY|ENDM|STOP|M", 5, "no instruction"),
        ("M: MACRO|M|ENDM|M", 4, "more than 16 deep"),
        ("M: MACRO a|M {a}{a}{a}{a}|ENDM|M x", 4, "at most 250 characters"),
        pytest.param(DOUBLING, 73, "more than 50000 lines", id="macros that multiply"),
        ("; nothing", None, "no instructions"),
    ],
)
def test_a_mistake_is_named_by_line(source, line, message):
    with pytest.raises(BadInput) as refusal:
        assembled(source)
    (fault,) = refusal.value.faults
    assert (fault.table, fault.row) == ("program", line)
    assert message in fault.message


def test_mistakes_are_reported_together():
    with pytest.raises(BadInput) as refusal:
        assembled("FLY|STOP|JUMP away")
    assert [fault.row for fault in refusal.value.faults] == [1, 3]


def test_a_mangled_program_is_assembled_or_refused():
    rng, lines, refused = Random(1), source_of("print").split("\n"), 100
    for _ in range(refused):
        mangled = lines.copy()
        row = rng.randrange(len(lines))
        cut = rng.randint(0, len(lines[row]))
        mangled[row] = (
            lines[row][:cut] + "".join(rng.choices('"[]{}%=.,:;*+-@ßX0 \r', k=2)) + lines[row][cut:]
        )
        with suppress(BadInput):
            assemble_with_library("\n".join(mangled))
            refused -= 1
    assert 20 < refused < 100


def test_any_cell_disassembles_to_text_that_assembles_to_it():
    rng = Random(2)
    cells = [code << 14 | low for code in range(64) for low in (*range(8), *rng.sample(range(2**14), 20))]
    assert list(assembled("|".join(map(disassemble, cells))).image) == cells
