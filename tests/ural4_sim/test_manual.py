from pathlib import Path

from tests.ural4_sim.running import outcome_of
from ural4_sim.machine.instructions import BY_NAME

MANUAL = (Path(__file__).parents[2] / "docs/developer/ural4.md").read_text(encoding="utf-8")


def test_every_instruction_is_described():
    assert [name for name in BY_NAME if f"`{name}`" not in MANUAL] == []


def test_the_example_adds_up_its_cards():
    assert outcome_of(MANUAL.split("```")[1], "1 2\n39").printout == ("SUM       42",)
