from collections import Counter
from math import ceil

import pytest

from factory.synthetic import generate
from planning.engine.classic.book import Register
from planning.engine.classic.gabovich import compose_constraints, split_quarter
from planning.engine.method import Watch
from planning.engine.quarter.facts import QuarterFacts
from tests.planning.engine.classic.books import WORKED, book_of


@pytest.mark.parametrize("case", WORKED)
def test_worked_example(case):
    book, batches = WORKED[case]
    assert split_quarter(book, Watch()).batches == batches


def test_the_nine_groups():
    book = book_of([(0, 0, 0, 600), (0, 0, 1, 300), (0, 1, 0, 599), (1, 0, 0, 900), (2, 0, 0, 601)])
    assert [(c.group, c.customer, c.owed) for c in compose_constraints(book)] == [
        *[(1, 1, 300), (2, 0, 300), (2, 1, 300), (3, 0, 500), (3, 1, 300)],
        *[(4, 1, 600), (5, 0, 600), (5, 1, 600), (6, 0, 1000), (6, 1, 600)],
        *[(7, 0, 300), (7, 2, 301), (8, 2, 301), (9, 2, 301)],
    ]


def test_pieces_sewn_for_a_milestone_go_to_its_customer():
    book = book_of([(0, 0, 0, 200), (1, 0, 0, 900)], time=(350, 300))
    deliveries = {(0, 0): 50, (2, 0): 150, (0, 1): 300, (1, 1): 300, (2, 1): 300}
    assert split_quarter(book, Watch()).deliveries == deliveries


def test_the_constraints_are_the_checkers_milestones():
    facts = QuarterFacts(generate("paper", seed=1).for_quarter())
    register = Register(facts)
    book, customers = register.book(), list(register.customers)
    product, numbers = next(iter(register.products.items()))
    unit = book.price[numbers] / facts.price[product]
    composed = Counter(
        (customers[c.customer], facts.months[c.month], c.owed) for c in compose_constraints(book)
    )
    assert composed == Counter((m.customer, m.month, ceil(m.due * unit)) for m in facts.milestones)
    assert len(composed) > 10
