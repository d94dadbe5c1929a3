import json
import zlib
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from factory.records import Credit, Market, Order, Output, Pin, Product, Settled, Shipment
from planning.engine.check.checker import check
from planning.engine.check.verdict import Kind
from planning.engine.core.plan import Task
from planning.engine.editing.draft import Draft
from planning.models import documents
from planning.models.plan import fingerprints
from tests.builders import MONTHS, quarter_with
from tests.planning.engine.editing.by_hand import plan_by_hand

# As release 1.0 stores them. Never edit these: users' databases hold their like.
QUARTER_1 = """{"version":1,
"settings":{"quarter_start":["2027-01-01"],"min_batch":[1000],"min_run":[500],"half_threshold":["20000"],
 "thirds_threshold":["30000"],"changeover_hours":["8"],"max_batch_spread":[2],"work_days":[["Mon","Tue"]],
 "currency":["EUR"],"fine_percent":["0"],"time_zone":[""]},
"tables":{"customers":{"code":["007"],"name":["Õun"]},"materials":{"code":["M"],"name":["Linen"],"unit":["m"]},
 "styles":{"code":["S"],"name":["Shirt"],"minutes":["30"],"shop":[""]},
 "products":{"style":["S"],"material":["M"],"price":["7.50"],"usage":["1.1"],"profit":["-0.25"]},
 "lines":{"code":["L"],"name":["Line"],"shop":[""]},"funds":{"line":["L"],"month":["2027-01"],"hours":["800"]},
 "orders":{"reference":["O"],"customer":["007"],"style":["S"],"material":["M"],"quantity":[50],
  "quarter":["2027-Q1"]},
 "supplies":{"material":["M"],"date":["2027-01-01"],"quantity":["99.5"],"reference":[""]},
 "rates":{},"bans":{},"holidays":{},"demand":{},"pins":{},"output":{},"shipments":{},"market":{}},
"settled":{"before":"2027-01-05","months":[],
 "work":{"date":["2027-01-04"],"line":["L"],"style":["S"],"material":["M"],"quantity":[10],"hours":[null]},
 "credits":{"month":["2027-01"],"reference":["O"],"style":["S"],"material":["M"],"quantity":[10]}}}"""
CONTENT_1 = """{"version":1,
"tables":{"months":{"month":["2027-01"],"style":["S"],"material":["M"],"quantity":[39]},
 "deliveries":{"month":["2027-01"],"reference":["O"],"customer":["007"],"style":["S"],"material":["M"],
  "quantity":[39]},
 "runs":{"month":["2027-01"],"line":["L"],"style":["S"],"material":["M"],"quantity":[39]},"extras":{},
 "days":{"date":["2027-01-05"],"line":["L"],"style":["S"],"material":["M"],"quantity":[39]}},
"pins":{"month":["2027-01"],"style":["S"],"material":["M"],"quantity":[39],"line":[""]},"outdated":["extras"],
"problems":{"kind":["unplanned"],"subject":["O / S / M"],"month":[""],"amount":[7.5],"message":["1 left"],
 "customer":["007"],"reference":["O"],"line":[""],"style":["S"],"material":["M"]},
"summary":{"cost_hours":27.5}}"""


def packed(text):
    return zlib.compress(text.encode())


def test_version_1_opens():
    facts = documents.open_facts(packed(QUARTER_1))
    content = documents.open_content(packed(CONTENT_1))
    assert facts.quarter.products == (Product("S", "M", Decimal("7.50"), Decimal("1.1"), Decimal("-0.25")),)
    assert facts.quarter.settings.work_days == ("Mon", "Tue")
    assert facts.quarter.settled.work == (Output(date(2027, 1, 4), "L", "S", "M", 10),)
    assert content.draft.plan.days == (Task(date(2027, 1, 5), "L", "S", "M", 39),)
    assert (content.draft.pins, content.draft.outdated) == ((Pin("2027-01", "S", "M", 39),), ("extras",))
    assert content.problems[0].kind is Kind.UNPLANNED
    verdict = check(facts, content.draft.plan)
    assert (verdict.broken, verdict.score.unplanned_value, verdict.score.cost_hours) == ((), 7.5, 27.5)


def test_fingerprints_of_version_1_stay_comparable():
    plan = documents.open_content(packed(CONTENT_1)).draft.plan
    assert fingerprints(plan, MONTHS)["2027-01"] == "b35ec7a054dd11da037cf10f6522f3c9"


def test_a_column_or_table_added_later_takes_its_default():
    document = json.loads(QUARTER_1)
    del document["tables"]["orders"]["quarter"], document["tables"]["market"]
    quarter = documents.open_input(packed(json.dumps(document)))
    assert (quarter.orders, quarter.market) == ((Order("O", "007", "S", "M", 50),), ())


def test_a_later_version_is_not_misread():
    with pytest.raises(documents.NewerDocument, match="upgrade Seamplan"):
        documents.open_content(packed(CONTENT_1.replace('"version":1', '"version":3')))


def test_everything_comes_back_exactly():
    day, product = date(2027, 1, 4), ("CAMP", "LIN")
    work = (Output(day, "L1", *product, 5, Decimal("0.123456")), Output(day, "", *product, 1))
    quarter = replace(
        quarter_with(pins=[Pin("2027-01", *product, 0)], output=work, market=[Market(*product, 0, 9)]),
        shipments=(Shipment(day, "SO-2", *product, 2),),
        settled=Settled(day, ("2027-02",), work, (Credit("2027-01", "SO-2", *product, 6),)),
    )
    assert documents.open_input(documents.pack_input(quarter)) == quarter
    draft = Draft(plan_by_hand(), (Pin("2027-01", *product, 1, "L1"),), ("days",))
    content = documents.Content(draft, check(quarter, draft.plan).problems, {"bound_hours": None})
    assert documents.open_content(documents.pack_content(content)) == content
