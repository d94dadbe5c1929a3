"""The machine's arithmetic against exact fractions."""

import operator
from fractions import Fraction
from math import trunc
from random import Random

import pytest

from ural4_sim.machine.instructions import BY_NAME, encode
from ural4_sim.machine.processor import Machine

LARGEST = (1 - Fraction(1, 2**32)) * 2**63
SMALLEST = Fraction(1, 2**64)
FLOATS = {"FADD": operator.add, "FSUB": operator.sub, "FMUL": operator.mul, "FDIV": operator.truediv}
FIXED = {
    "ADD": operator.add,
    "SUB": operator.sub,
    "SUBM": lambda a, b: abs(a) - abs(b),
    "MUL": operator.mul,
    "DIV": lambda a, b: trunc(Fraction(a, b)),
    "REM": lambda a, b: a - b * trunc(Fraction(a, b)),
}


def float_word(negative, mantissa, exponent):
    return negative << 39 | mantissa << 7 | (exponent < 0) << 6 | abs(exponent)


def value(word):
    bits = f"{word:040b}"
    exponent = (-1) ** int(bits[33]) * int(bits[34:], 2)
    return (-1) ** int(bits[0]) * Fraction(int(bits[1:33], 2), 2**32) * Fraction(2) ** exponent


def chopped(exact):
    size = abs(exact)
    if size < SMALLEST:
        return 0
    unit = Fraction(2) ** (size.numerator.bit_length() - size.denominator.bit_length() - 33)
    while size >= unit * 2**32:
        unit *= 2
    return (1 if exact > 0 else -1) * min(size // unit * unit, LARGEST)


def fixed_word(number):
    return (number < 0) << 39 | abs(number)


@pytest.fixture(scope="module")
def execute():
    machine = Machine([], most_lines=0)

    def one(name, accumulator, cell=0, card=0):
        machine.core[:4] = [encode(BY_NAME[name].code, 2, 0), 0, *divmod(cell, 2**20)]
        machine.accumulator, machine.counter, machine.phi, machine.chopped = accumulator, 0, False, 0
        machine.reader.waiting = [(True, card)]
        machine.run(1)
        return machine

    return one


def floats(rng):
    """Often at the ends of the range, near 2**32, or not normalised."""
    mantissa = rng.choice([2**31 + rng.getrandbits(31)] * 4 + [0, 1, 2**31, 2**32 - 1, rng.getrandbits(20)])
    exponent = rng.choice([rng.randint(-63, 63), rng.randint(28, 34), rng.choice([-63, 0, 1, 63])])
    return float_word(rng.randrange(2), mantissa, exponent)


def wholes(rng):
    return rng.choice([-1, 1]) * rng.choice([rng.getrandbits(rng.randint(1, 39)), 2**39 - 1])


def pairs(draw):
    rng = Random(0)
    return [(draw(rng), draw(rng)) for _ in range(600)]


@pytest.mark.parametrize("name", FLOATS)
def test_a_float_result_is_the_exact_one_chopped_to_32_bits(execute, name):
    for a, b in pairs(floats):
        if name == "FDIV" and not value(b):
            continue
        exact = FLOATS[name](value(a), value(b))
        kept, machine = chopped(exact), execute(name, a, b)
        assert value(machine.accumulator) == kept, (a, b)
        assert machine.accumulator == 0 or machine.accumulator >> 38 & 1, "normalised"
        assert (machine.omega, machine.phi) == (kept < 0, abs(exact) >= 2**63)
        assert machine.chopped == (trunc(exact) != trunc(kept))


def test_comparing_and_converting(execute):
    for a, b in pairs(floats):
        assert execute("FCMP", a, b).omega == (value(a) < value(b))
        assert not execute("FCMP", a, a).omega
        assert value(execute("WHOLE", a).accumulator) == trunc(value(a))
        machine = execute("FIX", a)
        assert machine.phi == (abs(value(a)) >= 2**39)
        assert machine.phi or machine.accumulator == fixed_word(trunc(value(a)))


def test_numbers_become_floats(execute):
    for a, b in pairs(wholes):
        assert value(execute("FLOAT", fixed_word(a)).accumulator) == chopped(Fraction(a))
        card = Fraction(a, b or 10**24)
        assert value(execute("FREAD", 0, card=card).accumulator) == chopped(card)


@pytest.mark.parametrize("name", FIXED)
def test_fixed_point_is_exact_or_overflows(execute, name):
    for a, b in pairs(wholes):
        exact = FIXED[name](a, b or 1)
        kept = abs(exact) % 2**39 * (1 if exact > 0 else -1)
        machine = execute(name, fixed_word(a), fixed_word(b or 1))
        assert (machine.accumulator, machine.omega) == (fixed_word(kept), kept < 0), (a, b)
        assert machine.phi == (kept != exact)
