"""Half a year of weekly rounds through the API, against a ledger of the test's own."""

from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from random import Random

import pytest

from factory import store
from planning.engine.schedule.method import solve

START = date(2027, 1, 4)
USAGE = {"TEE": ("JER", 1), "POLO": ("JER", 2), "JEAN": ("DEN", 3)}


def quick(book, options, watch):
    return solve(book, replace(options, iterations=0 if options.iterations == 0 else 300), watch)


class Works:
    """The factory as it really is. It knows nothing of how Seamplan adds up."""

    def __init__(self, api, seed):
        self.api, self.rng, self.numbers = api, Random(seed), iter(range(1, 1000))
        self.usage = dict(USAGE)
        self.orders, self.supplies = {}, {}
        self.sewn, self.shipped, self.store = Counter(), Counter(), Counter()
        self.post("settings", [{"key": k, "value": v} for k, v in self.settings().items()])
        self.post("materials", [{"code": "JER"}, {"code": "DEN"}])
        self.post("styles", [{"code": style, "minutes": 60} for style in USAGE])
        self.post("lines", [{"code": line, "workers": 5} for line in ("L1", "L2")])
        self.send_products()

    @staticmethod
    def settings():
        return {"start": str(START), "setup_hours": "1", "cutting_days": "1", "min_run": "50"}

    def post(self, table, rows, query=""):
        answer = self.api.post(f"/api/v1/{table}/bulk/{query}", rows, format="json")
        assert answer.status_code == 200, answer.json()

    def rows(self, address):
        return self.api.get(f"/api/v1/{address}", {"page_size": 1000}).json()["results"]

    def send_products(self):
        products = [{"style": s, "material": m, "price": 5, "usage": n} for s, (m, n) in self.usage.items()]
        self.post("products", products)

    def open(self):
        return +Counter({name: order["quantity"] - self.sewn[name] for name, order in self.orders.items()})

    def take_orders(self, monday):
        rng = self.rng
        for _ in range(2 if self.orders else 5):
            name, style, pieces = f"PO-{next(self.numbers)}", rng.choice(list(USAGE)), rng.randint(80, 260)
            material, usage = self.usage[style]
            due = monday + timedelta(rng.randint(10, 30))
            both = {"reference": name, "material": material}
            self.orders[name] = both | {"style": style, "quantity": pieces, "due": str(due)}
            comes = monday + timedelta(rng.randint(1, 9))
            self.supplies[name] = both | {"quantity": pieces * usage + 90, "date": comes}
        name, luck = rng.choice(list(self.orders)), rng.random()
        if luck < 0.25:
            del self.orders[name]  # cancelled, perhaps half sewn
        elif luck < 0.6:
            self.orders[name]["quantity"] += rng.randint(-30, 30)
        if is_late := rng.random() < 0.3:
            coming = [supply for supply in self.supplies.values() if supply["date"] > monday]
            coming[0]["date"] += timedelta(rng.randint(1, 6))
        self.post("orders", list(self.orders.values()), "?replace=true&confirm=true")
        supplies = [row | {"date": str(row["date"])} for row in self.supplies.values()]
        self.post("supplies", supplies, "?replace=true" if is_late else "")

    def receive(self, day):
        for supply in self.supplies.values():
            self.store[supply["material"]] += supply["quantity"] if supply["date"] == day else 0

    def work(self, monday, tasks):
        pace = {line: self.rng.choice((1, 1, 0.7)) for line in ("L1", "L2")}
        output = []
        for day in (monday + timedelta(n) for n in range(7)):
            for task in (task for task in tasks if task["date"] == str(day)):
                (material, usage), name = self.usage[task["style"]], task["reference"]
                pieces = min(round(task["quantity"] * pace[task["line"]]), self.store[material] // usage)
                self.sewn[name] += pieces
                self.store[material] -= pieces * usage
                output.append(
                    {k: task[k] for k in ("date", "line", "style", "material", "reference")}
                    | {"quantity": pieces}
                )
            self.receive(day + timedelta(1))
        if output:
            self.post("output", output)

    def ship(self, day):
        """An order leaves the book a week after it has shipped, unless some of it comes back."""
        rows = []
        for name, order in list(self.orders.items()):
            row = {"date": str(day)} | {k: order[k] for k in ("reference", "style", "material")}
            if self.shipped[name] >= order["quantity"] and self.rng.random() < 0.15:
                pieces = -20
                self.sewn[name] -= 20
            elif self.shipped[name] >= order["quantity"]:
                del self.orders[name]
                continue
            elif self.sewn[name] >= order["quantity"]:
                pieces = order["quantity"] - self.shipped[name]
            else:
                continue
            self.shipped[name] += pieces
            rows.append(row | {"quantity": pieces})
        if rows:
            self.post("shipments", rows)

    def count(self, monday):
        self.store["JER"] = max(self.store["JER"] - 70, self.came_on(monday))
        counted = self.store["JER"] - self.came_on(monday)
        self.post("counts", [{"material": "JER", "date": str(monday), "quantity": counted}])

    def came_on(self, day, material="JER"):
        return sum(
            s["quantity"] for s in self.supplies.values() if (s["date"], s["material"]) == (day, material)
        )


@pytest.mark.parametrize("seed", [1])
def test_pieces_and_cloth_add_up_for_26_weeks(seed, api_as, run_jobs, settings, monkeypatch):
    settings.PLANNING_METHODS = settings.PLANNING_METHODS | {"schedule": f"{__name__}.quick"}
    api = api_as("planner")
    works = Works(api, seed)
    for week in range(26):
        monday = START + timedelta(weeks=week)
        monkeypatch.setattr(store, "today", partial(date.fromordinal, monday.toordinal()))
        monkeypatch.setattr(store.reading, "today", store.today)
        works.take_orders(monday)
        if week == 9:
            works.count(monday)
        if week == 15:
            works.usage["JEAN"] = ("DEN", 2)
            works.send_products()

        position = api.get("/api/v1/position/").json()
        assert position["date"] == str(monday)
        assert {row["reference"]: row["open"] for row in position["orders"] if row["open"]} == works.open()
        assert +Counter({row["material"]: row["in_store"] for row in position["materials"]}) == +works.store

        asked = {"replan_approved": week % 4 != 0} if week else {}
        plan = api.post("/api/v1/replans/" if week else "/api/v1/plans/", asked, format="json").json()["id"]
        assert [job.state for job in run_jobs()] == ["done"]
        told, tasks = api.get(f"/api/v1/plans/{plan}/").json(), works.rows(f"plans/{plan}/days/")
        planned, cloth = Counter(), works.store.copy()
        for task in tasks:
            material, usage = works.usage[task["style"]]
            planned[task["reference"]] += task["quantity"]
            cloth[material] -= task["quantity"] * usage
            coming = (s for s in works.supplies.values() if str(monday) < str(s["date"]) < task["date"])
            assert cloth[material] + sum(s["quantity"] for s in coming if s["material"] == material) >= 0
        assert (planned - works.open(), min(task["date"] for task in tasks) >= str(monday)) == ({}, True)
        assert planned.total() + told["summary"]["unplanned_pieces"] == works.open().total()

        approval = {"months": [], "replace": True, "comment": "Agreed"}
        answer = api.post(f"/api/v1/plans/{plan}/approve/", approval, format="json")
        assert answer.status_code == 200, answer.json()
        works.work(monday, tasks)
        works.ship(monday + timedelta(5))
