from planning import plans
from planning.engine.editing.edits import MoveBatch
from tests.planning.review.conftest import FEB, JAN, WORK


def test_the_monthly_plan_has_a_sheet_for_each_shop(stored, read):
    text = read("print", stored)
    assert "Office shirt OFFICE Linen LIN 1,000 1,000 1,000 3,000" in text
    assert "Office shirt OFFICE All materials 1,000 1,000 2,200 4,200" in text
    assert "Total 2,400 1,800 2,200 6,400 Monthly plan: trousers" in text
    assert "trousers" not in read("print", stored, month=FEB)


def test_a_lines_week(stored, read):
    text = read("print_week", stored, week="2027-01-11", line="L2")
    assert "Line 2 11 Jan – 15 Jan 2027" in text
    assert "Mon 11 Jan 2027 Camp shirt CAMP Linen LIN 70 24.50" in text
    assert "Total 350 122.50" in text
    assert "Line 1" not in text


def test_a_customers_schedule_names_no_other_customer(stored, make, read):
    text = read("print_deliveries", stored, customer="MILL")
    assert "Mill & Co, Ltd" in text
    assert "Total 2,000 0 800 1,200" in text
    assert not {"Harbour", "Unplanned"} & set(text.split())
    assert "Unplanned" in read("print_deliveries", make(WORK[1:]), customer="042")


def test_a_sheet_says_whether_it_may_be_worked_to(stored, make, planner, get):
    def stamp(name, plan, **query):
        return get(name, plan, **query).context["papers"][0].standing

    assert stamp("print", stored) == "Draft: not approved"
    assert (
        stamp("print_week", plans.edit(make(), [MoveBatch(FEB, "CAMP", "", JAN)], planner))
        == "Outdated draft"
    )
    assert stamp("print", make(kind="what-if")) == "What-if: not for sewing"
    plans.approve(stored, [JAN], planner, comment="Agreed")
    assert stamp("print", stored) == "Approved for January only"
    assert stamp("print_week", stored, week="2027-01-04") == "Approved"
    assert stamp("print_week", stored, week="2027-02-01") == "Draft: not approved"
