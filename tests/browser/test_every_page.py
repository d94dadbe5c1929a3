"""What must hold on all pages of the product. They are found by following links, so a new one is covered."""

from dataclasses import replace
from datetime import date

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.db import connection, transaction

from benchmarks.pages import crawl, furnish, is_page
from factory import store, synthetic
from factory.records import Market
from factory.tables.spec import TABLES
from tests.browser.decision import factory_with_a_decision

# One from each part of the product: a crawl that stops short would otherwise pass.
LANDMARKS = {
    "accounts:users",
    "actuals:index",
    "advice:what_if",
    "factory:edit orders",
    "factory:upload",
    "jobs:detail",
    "planning:months",
    "review:board ?week",
    "review:print_week",
    "ural4:program",
}
# Query keys and table names that lead to the same view again
VARIANTS = {
    *(
        "sort",
        "page",
        "download",
        "back",
        "quarter",
        "table",
        "line",
        "style",
        "material",
        "customer",
        "month",
    ),
    *(TABLES.keys() - {"orders", "funds", "holidays"}),
}


@pytest.fixture(autouse=True)
def _today(monkeypatch):
    monkeypatch.setattr(store, "today", lambda: date(2027, 1, 13))


def every_page(factory, client_as, user_with):
    """The address, the answer and the number of queries of each, by name."""
    stored = furnish(factory, user_with("admin"), time_limit=1)
    found, queries = {}, []

    def count(execute, *query):
        queries.append(query)
        return execute(*query)

    with connection.execute_wrapper(count):
        for name, url, response in crawl(client_as("admin"), stored.get_absolute_url(), ignored=VARIANTS):
            assert response.status_code == 200, url
            found[name] = url, response, len(queries)
            queries.clear()
    assert LANDMARKS - found.keys() == set()
    return found


def tiny_factory():
    """With a missed goal and a market row: a page may skip a query where there is none of either."""
    return replace(factory_with_a_decision(), market=(Market("CAMP", "LIN", 0, 3000),))


def test_no_link_is_dead_and_query_counts_do_not_grow_with_the_data(db, client_as, user_with):
    def query_counts(factory):
        with transaction.atomic():
            found = every_page(factory, client_as, user_with)
            transaction.set_rollback(True)
        return {name: count for name, (_, _, count) in found.items()}

    few, many = query_counts(tiny_factory()), query_counts(synthetic.generate("small"))
    assert {name: (few[name], count) for name, count in many.items() if count > few.get(name, count)} == {}


# One window shows each page's markup and style sheets in turn: starting axe anew for each is slow.
AUDIT = """async (html) => {
    const shown = new DOMParser().parseFromString(html, "text/html");
    const sheets = (of) => [...of.querySelectorAll("link[rel=stylesheet]")];
    const lacking = (of) => (link) => !sheets(of).some((other) => other.href === link.href);
    for (const link of sheets(document).filter(lacking(shown))) link.remove();
    for (const link of sheets(shown).filter(lacking(document))) {
        document.head.append(link);
        await new Promise((onload, onerror) => Object.assign(link, { onload, onerror }));
    }
    document.title = shown.title;
    document.body.replaceChildren(...shown.body.children);
    const { violations } = await axe.run({ preload: false, resultTypes: ["violations"] });
    const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
    const wide = document.documentElement.scrollWidth > innerWidth ? ["wider than the window"] : [];
    return [...serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`), ...wide];
}"""


@pytest.mark.browser
def test_every_page_is_accessible_and_fits_the_screen(page, client, client_as, user_with):
    pages = {"404": client.get("/nothing/").text}
    for name, (_, response, _) in every_page(tiny_factory(), client_as, user_with).items():
        if is_page(response) and "<main" in response.text:
            pages.setdefault(name.split()[0], response.text)
    page.goto("/")
    page.evaluate(Axe().axe_script)
    assert {name: found for name, html in pages.items() if (found := page.evaluate(AUDIT, html))} == {}
    faulty = pages["404"].replace("</h1>", "</h1><input>")
    assert page.evaluate(AUDIT, faulty) == ["label: <input>"]
