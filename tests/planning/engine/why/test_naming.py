from datetime import date

from planning.engine.quarter.facts import QuarterFacts
from planning.engine.why.naming import names
from tests.builders import quarter_with


def test_what_is_due_is_named_only_where_it_is_a_day():
    class Change:
        due = date(2027, 2, 3)

    facts = QuarterFacts(quarter_with())
    assert names(facts, Change())["due"] == "3 February"
    assert "due" not in names(facts, facts.milestones[0])
