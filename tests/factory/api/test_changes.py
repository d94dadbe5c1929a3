import contextlib
import random

import pytest

from factory import store
from factory.models import MODELS
from factory.tables.faults import BadInput
from factory.tables.spec import TABLES
from tests.factory.stored import id_of, rows

CODES = ["A", "a", "B", "C/1"]


class Mirror:
    """A client's copy of a table, kept as docs/integrator/api.md says."""

    def __init__(self, client, name):
        self.client, self.name, self.rows, self.as_of = client, name, {}, ""

    def key(self, row):
        return tuple(row[column] for column in TABLES[self.name].key)

    def visit(self, between_pages=lambda: None, page_size=4):
        address = f"/api/v1/{self.name}/?page_size={page_size}&changed_since={self.as_of}"
        while address:
            page = self.client.get(address).json()
            assert len(page["deleted"]) + len(page["results"]) <= page_size
            for row in page["deleted"]:
                self.rows.pop(self.key(row), None)
            self.rows |= {self.key(row): row for row in page["results"]}
            address = page["next"]
            between_pages()
        self.as_of = page["as_of"]


def random_change(chance):
    """Adds, renames, moves or deletes a line or a fund, with few enough codes that keys are used again."""
    name = chance.choice(["lines", "funds", "funds"])
    line = chance.choice(list(MODELS["lines"].objects.order_by("id").values_list("code", flat=True)))
    month, hours = f"2027-0{chance.randint(1, 4)}", chance.randint(1, 9)
    values = (
        {"code": chance.choice(CODES)} if name == "lines" else {"line": line, "month": month, "hours": hours}
    )
    stored = chance.choice([None, *MODELS[name].objects.order_by("id").values_list("id", flat=True)])
    with contextlib.suppress(BadInput):
        match chance.choice(["upsert", "save", "save", "delete"]):
            case "upsert":
                store.upsert_cells(name, [values])
            case "save":
                store.save_row(name, values, stored)
            case "delete":
                store.delete(name, rows(name).filter(id=stored))


@pytest.mark.parametrize("seed", range(2))
def test_a_mirror_misses_nothing_though_rows_change_while_it_pages(erp, seed):
    chance = random.Random(seed)
    mirrors = [Mirror(erp, name) for name in ("lines", "funds", "output")]
    for _ in range(3):
        for _ in range(6):
            random_change(chance)
        for mirror in mirrors:
            mirror.visit(lambda: random_change(chance))
        for mirror in mirrors:
            mirror.visit()
            fresh = Mirror(erp, mirror.name)
            fresh.visit(page_size=100)
            assert mirror.rows == fresh.rows


def test_a_renamed_customer_changes_its_orders_but_not_their_keys(erp):
    as_of = erp.get("/api/v1/orders/").json()["as_of"]
    mill = id_of("customers", code="MILL")
    erp.patch(f"/api/v1/customers/{mill}/", {"code": "MILL2"})
    customers, orders = (
        erp.get(f"/api/v1/{n}/?changed_since={as_of}").json() for n in ("customers", "orders")
    )
    assert [(row["id"], row["code"]) for row in customers["deleted"]] == [(mill, "MILL")]
    assert (orders["deleted"], [row["customer"] for row in orders["results"]]) == ([], ["MILL2"] * 2)
    assert erp.get(f"/api/v1/orders/?changed_since={orders['as_of']}").json()["results"] == []


@pytest.mark.parametrize(
    "moment", ["2001-01-01", "2001-01-01T08:00:00+02:00", "2001-01-01 08:00", "0001-01-01"]
)
def test_ways_to_write_a_time(erp, moment):
    assert erp.get(f"/api/v1/orders/?changed_since={moment}").json()["count"] == 5
