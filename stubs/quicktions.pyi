# The compiled twin of the standard class, which ships no types.
from fractions import Fraction as Fraction
