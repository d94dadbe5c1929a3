"""The processor: a method for each instruction, named after it."""

from collections import deque
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from factory.text import gettext as _
from ural4_sim.machine import words
from ural4_sim.machine.devices import Card, Drums, MachineFault, Printer, Reader
from ural4_sim.machine.instructions import BY_CODE, CORE, INDEXED, SHORT
from ural4_sim.machine.words import HALF_MAGNITUDE, HALF_MASK, MAGNITUDE, SIGN, fixed

OPERATIONS_A_SECOND = 5500
ADDRESS_MASK = CORE - 1


class Step(NamedTuple):
    """An instruction, and the registers after it."""

    address: int
    instruction: int
    accumulator: int
    index_register: int
    omega: bool
    phi: bool


class Machine:
    def __init__(
        self, image: Sequence[int], cards: Sequence[Card] = (), *, most_lines: int, traced_steps: int = 0
    ) -> None:
        self.core = [*image, *[0] * (CORE - len(image))]
        self.drums = Drums()
        self.reader = Reader(cards)
        self.printer = Printer(most_lines)
        self.trace: deque[Step] = deque(maxlen=traced_steps)
        self.accumulator = 0
        self.factor = 0
        self.index = 0
        self.omega = False  # the last result was negative, or the last comparison said "less"
        self.phi = False  # something has overflowed since JOVER last looked
        self.counter = 0  # of the next instruction; after a stop or fault, of the one that caused it
        self.short = 0  # the current instruction's tag
        self.stop_code: int | None = None
        self.executed = 0
        self.chopped = 0  # floating-point results that lost a whole unit or more
        self._operations: list[Callable[[int], None]] = [
            getattr(self, f"op_{BY_CODE[code].name.lower()}") if code in BY_CODE else self._unknown
            for code in range(64)
        ]

    @property
    def clock(self) -> dict[str, float]:
        """Seconds of machine time. The processor waits for each device."""
        return {
            "processor": self.executed / OPERATIONS_A_SECOND,
            "drums": self.drums.seconds,
            "cards": self.reader.seconds,
            "printer": self.printer.seconds,
        }

    def run(self, steps: int) -> None:
        """Goes on for so many instructions, or until STOP. Raises MachineFault."""
        core, operations, tracing = self.core, self._operations, self.trace.maxlen
        last = self.executed + steps
        while self.executed < last and self.stop_code is None:
            here = self.counter
            half = core[here]
            self.counter = here + 1 & ADDRESS_MASK
            self.short = half & SHORT
            address = (half >> 2) - self.index if half & INDEXED else half >> 2
            try:
                operations[half >> 14](address & ADDRESS_MASK)
            except MachineFault:
                self.counter = here
                raise
            self.executed += 1
            if tracing:
                self.trace.append(Step(here, half, self.accumulator, self.index, self.omega, self.phi))

    def _unknown(self, address: int) -> None:
        raise MachineFault(_("This cell holds no instruction."))

    # Cells and results

    def _word(self, address: int) -> int:
        if address & 1:
            raise _odd(address)
        return self.core[address] << 20 | self.core[address + 1]

    def _cell(self, address: int) -> int:
        return words.widen(self.core[address]) if self.short else self._word(address)

    def _put(self, address: int, word: int) -> None:
        if self.short:
            self.phi |= word & MAGNITUDE > HALF_MAGNITUDE
            self.core[address] = words.narrow(word)
        elif address & 1:
            raise _odd(address)
        else:
            self.core[address], self.core[address + 1] = word >> 20, word & HALF_MASK

    def _result(self, word: int) -> None:
        self.accumulator = word
        self.omega = word > SIGN

    def _fixed_result(self, number: int) -> None:
        self.phi |= abs(number) > MAGNITUDE
        self._result(words.fixed_word(number))

    def _float_result(self, mantissa: int, exponent: int) -> None:
        try:
            self._result(words.pack(mantissa, exponent))
        except OverflowError:
            self.phi = True
            self._result(words.LARGEST_FLOAT | (SIGN if mantissa < 0 else 0))
        if mantissa.bit_length() + exponent > words.MANTISSA_BITS:
            kept = words.whole_part(*words.unpack(self.accumulator))
            self.chopped += kept != words.whole_part(mantissa, exponent)

    def _divisor(self, address: int) -> int:
        if divisor := fixed(self._cell(address)):
            return divisor
        raise MachineFault(_("Division by zero."))

    # Fixed point, and moves

    def op_add(self, address: int) -> None:
        self._fixed_result(fixed(self.accumulator) + fixed(self._cell(address)))

    def op_load(self, address: int) -> None:
        self._result(self._cell(address))

    def op_sub(self, address: int) -> None:
        self._fixed_result(fixed(self.accumulator) - fixed(self._cell(address)))

    def op_subm(self, address: int) -> None:
        self._fixed_result((self.accumulator & MAGNITUDE) - (self._cell(address) & MAGNITUDE))

    def op_madd(self, address: int) -> None:
        self._fixed_result(fixed(self.accumulator) + fixed(self.factor) * fixed(self._cell(address)))

    def op_mul(self, address: int) -> None:
        self._fixed_result(fixed(self.accumulator) * fixed(self._cell(address)))

    def op_div(self, address: int) -> None:
        self._fixed_result(words.quotient(fixed(self.accumulator), self._divisor(address)))

    def op_rem(self, address: int) -> None:
        dividend, divisor = fixed(self.accumulator), self._divisor(address)
        self._fixed_result(dividend - divisor * words.quotient(dividend, divisor))

    def op_cmp(self, address: int) -> None:
        self.omega = fixed(self.accumulator) < fixed(self._cell(address))

    def op_store(self, address: int) -> None:
        self._put(address, self.accumulator)

    def op_swap(self, address: int) -> None:
        word = self._cell(address)
        self._put(address, self.accumulator)
        self._result(word)

    def op_clear(self, address: int) -> None:
        self._put(address, 0)

    def op_factor(self, address: int) -> None:
        self.factor = self._cell(address)

    def op_neg(self, address: int) -> None:
        self._fixed_result(-fixed(self.accumulator))

    def op_abs(self, address: int) -> None:
        self._result(self.accumulator & MAGNITUDE)

    # Floating point

    def op_fadd(self, address: int) -> None:
        self._float_result(*words.add(self.accumulator, self._word(address)))

    def op_fsub(self, address: int) -> None:
        self._float_result(*words.add(self.accumulator, self._word(address) ^ SIGN))

    def op_fmul(self, address: int) -> None:
        self._float_result(*words.multiply(self.accumulator, self._word(address)))

    def op_fdiv(self, address: int) -> None:
        divisor = self._word(address)
        if not words.unpack(divisor)[0]:
            raise MachineFault(_("Division by zero."))
        self._float_result(*words.divide(self.accumulator, divisor))

    def op_fcmp(self, address: int) -> None:
        self.omega = words.add(self.accumulator, self._word(address) ^ SIGN)[0] < 0

    def op_whole(self, address: int) -> None:
        self._float_result(words.whole_part(*words.unpack(self.accumulator)), 0)

    def op_float(self, address: int) -> None:
        self._float_result(fixed(self.accumulator), 0)

    def op_fix(self, address: int) -> None:
        self._fixed_result(words.whole_part(*words.unpack(self.accumulator)))

    # Bits

    def op_and(self, address: int) -> None:
        self._result(self.accumulator & self._cell(address))

    def op_or(self, address: int) -> None:
        self._result(self.accumulator | self._cell(address))

    def op_xor(self, address: int) -> None:
        self._result(self.accumulator ^ self._cell(address))

    def op_shl(self, address: int) -> None:
        self._fixed_result(fixed(self.accumulator) << address)

    def op_shr(self, address: int) -> None:
        self._fixed_result(words.whole_part(fixed(self.accumulator), -address))

    def op_set(self, address: int) -> None:
        self._result(address)

    # Control

    def op_jump(self, address: int) -> None:
        self.counter = address

    def op_jlt(self, address: int) -> None:
        if self.omega:
            self.counter = address

    def op_jge(self, address: int) -> None:
        if not self.omega:
            self.counter = address

    def op_jz(self, address: int) -> None:
        if not self.accumulator & MAGNITUDE:
            self.counter = address

    def op_jnz(self, address: int) -> None:
        if self.accumulator & MAGNITUDE:
            self.counter = address

    def op_jover(self, address: int) -> None:
        if self.phi:
            self.phi = False
            self.counter = address

    def op_call(self, address: int) -> None:
        self.core[address] = self.counter
        self.counter = address + 1 & ADDRESS_MASK

    def op_return(self, address: int) -> None:
        self.counter = self.core[address] & ADDRESS_MASK

    def op_stop(self, address: int) -> None:
        self.stop_code = address
        self.counter = self.counter - 1 & ADDRESS_MASK

    # The index register

    def op_ldx(self, address: int) -> None:
        self.index = fixed(words.widen(self.core[address])) & ADDRESS_MASK

    def op_stx(self, address: int) -> None:
        self.core[address] = self.index

    def op_addx(self, address: int) -> None:
        self.index = self.index + fixed(words.widen(self.core[address])) & ADDRESS_MASK

    def op_loop(self, address: int) -> None:
        self.index = max(self.index - (1 if self.short else 2), 0)
        if self.index:
            self.counter = address

    # Devices

    def op_read(self, address: int) -> None:
        self._fixed_result(int(self.reader.read()))

    def op_fread(self, address: int) -> None:
        self._float_result(*words.from_fraction(Fraction(self.reader.read())))

    def op_jend(self, address: int) -> None:
        if not self.reader.waiting:
            self.counter = address

    def op_put(self, address: int) -> None:
        self.printer.put(self.accumulator)

    def op_tab(self, address: int) -> None:
        self.printer.column = address

    def op_print(self, address: int) -> None:
        self.printer.print_line()

    def op_seek(self, address: int) -> None:
        self.drums.position = fixed(self.accumulator)

    def op_dread(self, address: int) -> None:
        block, count = self._block(address)
        self.core[block] = self.drums.halves[self.drums.pass_over(count)]

    def op_dwrite(self, address: int) -> None:
        block, count = self._block(address)
        self.drums.halves[self.drums.pass_over(count)] = self.core[block]

    def _block(self, address: int) -> tuple[slice, int]:
        count = fixed(self.accumulator)
        if address & 1:
            raise _odd(address)
        if count < 0 or address + 2 * count > CORE:
            raise MachineFault(_("A transfer of %(count)s words does not fit in core.") % {"count": count})
        return slice(address, address + 2 * count), count


def _odd(address: int) -> MachineFault:
    return MachineFault(_("A word cannot begin at the odd address %(address)04o.") % {"address": address})
