"""Numbers, dates and codes as people spell them."""

from datetime import date
from decimal import Decimal

import pytest

from factory.tables.faults import BadInput
from factory.tables.spec import TABLES
from factory.tables.validate import clean_row
from tests.factory.tables.helpers import ORDERS, faults, notes, read, values


def styles(*minutes, mark=";"):
    return f"code{mark}minutes\n" + "".join(f'S{n}{mark}"{text}"\n' for n, text in enumerate(minutes))


def holidays(*days):
    return "date;name\n" + "".join(f"{day};x\n" for day in days)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("13,75", "13.75"),
        ("1 200", "1200"),
        ("1\u00a0200,5", "1200.5"),
        ("1\u202f200", "1200"),
        ("1'200.50", "1200.5"),
        ("1,200.50", "1200.5"),
        ("1.200,50", "1200.5"),
        ("1.200.000", "1200000"),
        ("12,00,000", "1200000"),
        ("0,125", "0.125"),
        ("1234,567", "1234.567"),
        ("€ 9.90", "9.9"),
        ("9,90 EUR", "9.9"),
        ("-$1.20", "-1.2"),
        ("(1.20)", "-1.2"),
        ("−0,5", "-0.5"),
        ("1,20-", "-1.2"),
        ("1200.0", "1200"),
        ("1,2E+03", "1200"),
        ("0.30000000000000004", "0.3"),
        ("-", "0"),
    ],
)
def test_numbers(text, number):
    content = f"style;material;price;usage;profit\nCAMP;LIN;1;1;{text}\n"
    assert values("products.csv", content, "profit") == [Decimal(number)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("12 boxes", "is not a number"),
        ("€ 12", "is not a number"),
        ("12 34", "is not a number"),
        ("1_000", "is not a number"),
        ("NaN", "is not a number"),
        ("50%", "is not a number"),
        ("-5", "must not be negative"),
        ("12.5", "is not a whole number"),
        ("1.200", "is not a whole number"),
        ("3.000", "--decimal orders.quantity=comma (3000)"),
        ("1e999", "is beyond the limit"),
        ("", "A value is needed"),
    ],
)
def test_a_bad_quantity_is_refused_naming_its_cell(text, cause):
    (fault,) = faults("orders.csv", f"{ORDERS}A,042,CAMP,LIN,1\nB,042,CAMP,LIN,{text}\n")
    assert fault.startswith("orders, row 3, column quantity (E3): ")
    assert cause in fault


def test_minutes_in_a_semicolon_file_keep_their_decimal_comma():
    assert values("styles.csv", styles("13,75"), "minutes") == [Decimal("13.75")]


def test_a_point_in_a_clean_file_is_a_decimal_point():
    content = styles("8.534", mark=",")
    assert values("styles.csv", content, "minutes") == [Decimal("8.534")]
    assert values("styles.csv", content, "minutes", decimal={"": "comma"}) == [Decimal("8.534")]
    assert values("styles.csv", content, "minutes", decimal={"styles.minutes": "comma"}) == [8534]


def test_the_rest_of_the_column_or_sheet_decides_the_decimal_mark():
    assert values("styles.csv", styles("1,200", "13,75"), "minutes")[0] == Decimal("1.2")
    assert values("styles.csv", styles("1,200", "13.75"), "minutes")[0] == 1200
    assert values("products.csv", "style;material;price;usage\nCAMP;LIN;9,90;1,250", "usage") == [1.25]


@pytest.mark.parametrize(
    "content", [styles("1,200"), styles("1,200", mark=","), styles("1,200", "1.5", "2,5")]
)
def test_a_number_that_stays_ambiguous_names_the_option(content):
    (fault,) = faults("styles.csv", content)
    assert "row 2, column minutes" in fault
    assert "--decimal styles.minutes=point (1200) or --decimal styles.minutes=comma (1.2)" in fault
    assert values("styles.csv", content, "minutes", decimal={"": "point"})[0] == 1200


@pytest.mark.parametrize("rows", ["A,a,13,75,shirts\n", "A,a,13,75,\nB,b,12,\n"])
def test_an_unquoted_decimal_comma_in_a_comma_file_is_refused(rows):
    (fault,) = faults("styles.csv", "code,name,minutes,shop\n" + rows)
    assert fault.startswith("styles, row 2: The row has 5 cells")


def test_two_currencies_in_a_column_are_refused():
    content = "style,material,price,usage\nCAMP,LIN,€9,1\nOFFICE,LIN,9 EUR,1\nCHINO,TWL,$9,1\n"
    (fault,) = faults("products.csv", content)
    assert "row 4, column price" in fault


@pytest.mark.parametrize(
    "text",
    [
        *("2027-04-03", "2027/4/3", "20270403", "2027-04-03T00:00:00Z", "03.04.2027", "3.4.27", "46480"),
        *("3 Apr 2027", "03-Apr-27", "April 3rd, 2027", "Saturday, 3 April 2027", "3 апреля 2027 г."),
        *("03.04.2027 0:00", "3. aprill 2027"),
    ],
)
def test_dates(text):
    assert values("holidays.csv", holidays(text), "date") == [date(2027, 4, 3)]


@pytest.mark.parametrize("text", ["2027-02-30", "3 Apr", "soon", "12", "0027-01-01", "1 Jui 2027"])
def test_what_is_no_date_is_refused(text):
    (fault,) = faults("holidays.csv", holidays(text))
    assert "row 2, column date" in fault


def test_one_date_decides_the_order_for_its_column():
    assert values("holidays.csv", holidays("03/04/2027", "13/04/2027"), "date")[0] == date(2027, 4, 3)
    assert values("holidays.csv", holidays("03/04/2027", "04/13/2027"), "date")[0] == date(2027, 3, 4)


@pytest.mark.parametrize("others", [(), ("13/04/2027", "04/14/2027")])
def test_a_date_that_stays_ambiguous_names_the_option(others):
    content = holidays("03/04/2027", *others)
    (fault,) = faults("holidays.csv", content)
    assert "--dates holidays.date=dmy (3 April 2027) or --dates holidays.date=mdy (4 March 2027)" in fault


def test_the_option_settles_a_date():
    assert values("holidays.csv", holidays("03/04/2027"), "date", dates={"": "mdy"}) == [date(2027, 3, 4)]


def test_serials_that_fit_only_the_1904_system_are_asked_about():
    (fault,) = faults("holidays.csv", holidays("45018"))
    assert "--serials holidays.date=1904 (3 April 2027)" in fault
    assert values("holidays.csv", holidays("45018"), "date", serials={"": "1904"}) == [date(2027, 4, 3)]


@pytest.mark.parametrize(
    "text",
    ["2027-2", "Feb 2027", "Feb-27", "02/2027", "202702", "2027-02-01", "01/02/2027", "2/1/2027", "46419"],
)
def test_months(text):
    assert values("funds.csv", f"line;month;hours\nL1;{text};5\n", "month") == ["2027-02"]


def test_jan_27_that_excel_took_for_a_day_of_this_year_is_refused():
    (fault,) = faults("funds.csv", "line,month,hours\nL1,2026-01-27,5\n")
    assert "27 January 2026 is a day, not a month" in fault


@pytest.mark.parametrize("text", ["2027-q2", "Q2 2027", "2027Q2", "2Q27", "Q2/27", "2027-04-01"])
def test_quarters(text):
    content = f"reference,customer,style,material,quantity,quarter\nA,042,CAMP,LIN,1,{text}\n"
    assert values("orders.csv", content, "quarter") == ["2027-Q2"]


def test_settings_are_read_by_the_kind_of_their_key():
    content = "Quarter start;01.04.2027\nmin batch;1 500\nfine_percent;2,5%\nwork days;Monday-Saturday\n"
    assert values("settings.csv", content, "value") == [
        "2027-04-01",
        "1500",
        "2.5",
        "Mon Tue Wed Thu Fri Sat",
    ]


def test_bad_settings():
    found = faults("settings.csv", "key,value\nmin_btach,5\nmin_run,-1\nwork_days,Mo Xy\ntime_zone,../x\n")
    assert 'Did you mean "min_batch"?' in found[0]
    assert [fault.split(":")[0] for fault in found[1:]] == [
        f"settings, row {n}, column value (B{n})" for n in (3, 4, 5)
    ]


def test_codes_stay_text_and_take_the_known_spelling():
    (order,) = read({"orders.csv": ORDERS + '007,="042", camp\u00a0,\u200blin,5\n'}).tables["orders"]
    assert (order.reference, order.customer, order.style, order.material) == ("007", "042", "CAMP", "LIN")


def test_a_shop_is_one_shop_in_any_case():
    assert values("lines.csv", "code,name,shop\nL9,x,SHIRTS\n", "shop") == ["shirts"]


@pytest.mark.parametrize(("typed", "meant"), [("MIL", "MILL"), ("42", "042"), ("harbour stores", "042")])
def test_an_unknown_code_gets_a_suggestion(typed, meant):
    (fault,) = faults("orders.csv", f"{ORDERS}A,{typed},CAMP,LIN,5\n")
    assert fault.startswith("orders, row 2, column customer")
    assert fault.endswith(f'Did you mean "{meant}"?')


def test_a_code_that_excel_shortened_is_refused():
    (fault,) = faults("orders.csv", f"{ORDERS}4.50012E+11,042,CAMP,LIN,5\n")
    assert "Excel has shortened" in fault


def test_orders_in_money_become_pieces_and_rounding_is_reported():
    reading = read(
        {"orders.csv": "reference,customer,style,material,value\nA,042,CAMP,LIN,750\nB,042,CAMP,LIN,€ 110\n"}
    )
    assert [order.quantity for order in reading.tables["orders"]] == [100, 15]
    assert notes(reading) == (
        "orders, row 3, column value (E3): 110 at 7.5 a piece is 14.667 pieces; rounded to 15, worth 112.5."
    )


def test_a_value_stands_in_only_where_the_quantity_is_empty():
    content = ORDERS.strip() + ",value\nA,042,CAMP,LIN,7,750\nB,042,CAMP,LIN,,750\n"
    assert values("orders.csv", content, "quantity") == [7, 100]


def test_one_reference_and_product_on_two_rows_adds_up():
    reading = read({"orders.csv": ORDERS + "A,042,CAMP,LIN,300\na,042,camp,LIN,200\n"})
    assert [order.quantity for order in reading.tables["orders"]] == [500]
    assert "Rows 2, 3 have the same key and were added up: 500 in all." in notes(reading)


def test_rows_for_different_customers_do_not_add_up():
    (fault,) = faults("orders.csv", ORDERS + "A,042,CAMP,LIN,300\nA,MILL,CAMP,LIN,200\n")
    assert fault.startswith("orders, row 3, column customer")


def test_supplies_add_up_only_within_one_reference():
    content = "material,date,quantity,reference\n" + "".join(
        f"LIN,2027-01-05,10,{r}\n" for r in ("", "", "P1")
    )
    assert values("supplies.csv", content, "quantity") == [20, 10]


def test_hours_of_output_add_up_only_if_they_cover_all_its_pieces():
    rows = [(4, 5, 1), (4, 5, 2), (5, 5, 1), (5, 5, ""), (6, 0, ""), (6, 5, 2)]
    content = "date,line,style,material,quantity,hours\n" + "".join(
        f"2027-01-0{day},L1,CAMP,LIN,{pieces},{hours}\n" for day, pieces, hours in rows
    )
    assert values("output.csv", content, "hours") == [3, None, 2]


def test_a_row_gets_a_fault_for_each_bad_column():
    with pytest.raises(BadInput) as refused:
        clean_row(TABLES["styles"], {"code": "x" * 101, "name": "a\0b", "minutes": "0.0000001", "shop": True})
    assert [fault.column for fault in refused.value.faults] == ["code", "name", "minutes", "shop"]


def test_least_is_not_above_most():
    (fault,) = faults("market.csv", "style,material,least,most\nCAMP,LIN,5,4\n")
    assert fault.startswith("market, row 2, column most")
