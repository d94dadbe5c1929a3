import io
import zipfile
from datetime import timedelta
from decimal import Decimal

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from factory import store
from factory.models import RememberedAnswer, Upload
from factory.records import Style
from factory.tables import sources
from tests.builders import small_factory
from tests.factory.tables.helpers import ORDERS

STYLES = "Model;Name;SMV\nCAMP;Camp shirt;13,75\nPOLO;<b>Polo</b>;9,5\n"


@pytest.fixture(autouse=True)
def filled(db):
    store.save_factory(small_factory())


def send(client, content, name="styles.csv", **fields):
    files = [SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)]
    return client.post(reverse("factory:upload"), {"files": files, **fields}, follow=True)


def press(client, page, **fields):
    return client.post(page.request["PATH_INFO"], fields, follow=True)


def confirm(client, page, **fields):
    return press(client, page, confirm=page.context["digest"], **fields)


def minutes():
    return {style.code: style.minutes for style in store.load_table("styles")}


def test_a_semicolon_file_is_imported_as_it_was_previewed(planner_client):
    page = send(planner_client, STYLES)
    assert "<del>24</del> → 13.75" in page.text
    assert "&lt;b&gt;Polo" in page.text
    assert minutes()["CAMP"] == 24
    assert "Rows added: 1; changed: 1." in confirm(planner_client, page).text
    assert (minutes()["CAMP"], minutes()["POLO"]) == (Decimal("13.75"), Decimal("9.5"))
    assert "already imported" in confirm(planner_client, page).text
    assert "nothing to import" in send(planner_client, STYLES).text


def test_the_preview_says_that_rows_were_added_up(planner_client):
    page = send(planner_client, ORDERS + "A,042,CAMP,LIN,300\nA,042,CAMP,LIN,200\n", "orders.csv")
    assert "were added up: 500 in all" in page.text


def test_a_preview_that_has_gone_stale_is_shown_again(planner_client):
    page = send(planner_client, STYLES)
    store.upsert({"styles": [Style("CAMP", "Camp shirt", Decimal(20), "shirts")]})
    page = confirm(planner_client, page)
    assert "has changed since the preview" in page.text
    assert "POLO" not in minutes()
    store.upsert({"styles": [Style("OTHER", "Not in the file", Decimal(20))]})
    confirm(planner_client, page)
    assert "POLO" in minutes()


def test_a_file_with_faults_cannot_be_confirmed(planner_client):
    page = send(planner_client, STYLES + "".join(f"S{n};x;12 boxes\n" for n in range(1001)))
    assert "C4" in page.text
    assert "Download all 1,001" in page.text
    assert 'name="confirm"' not in page.text
    press(planner_client, page, confirm=page.context["seen"].digest())
    assert "POLO" not in minutes()
    download = planner_client.get(page.request["PATH_INFO"] + "?download")
    assert openpyxl.load_workbook(io.BytesIO(download.getvalue()))["faults"].max_row == 1002


def test_a_question_is_answered_on_the_page_and_the_answer_can_be_undone(planner_client):
    asked = send(planner_client, "code;minutes\nCAMP;1,200\n")
    assert 'name="decimal:styles.minutes" value="comma"> 1.2' in asked.text
    assert "→ 1200" in press(planner_client, asked, **{"decimal:styles.minutes": "point"}).text
    assert "Which is meant?" in press(planner_client, asked, reset="").text
    confirm(planner_client, press(planner_client, asked, **{"decimal:styles.minutes": "comma"}))
    assert minutes()["CAMP"] == Decimal("1.2")


def test_a_choice_made_while_confirming_is_previewed_first(planner_client):
    page = confirm(planner_client, send(planner_client, STYLES), **{"column:styles.name": "none"})
    assert "Nothing is imported yet" in page.text
    assert "POLO" not in minutes()


def test_columns_matched_by_hand_are_remembered_until_forgotten(planner_client):
    content = "Kood,Aeg,Minutes\nCAMP,11,99\n"
    choices = {"column:styles.kood": "code", "column:styles.aeg": "minutes", "column:styles.minutes": "none"}
    confirm(planner_client, press(planner_client, send(planner_client, content), **choices))
    confirm(planner_client, send(planner_client, content.replace("11", "12"), "any name.csv"))
    assert minutes()["CAMP"] == 12
    assert send(planner_client, "code,minutes\nCAMP,13\n").context["is_ready"]
    planner_client.post(
        reverse("factory:upload_forget", args=[RememberedAnswer.objects.get(answer="code").pk])
    )
    assert "This column is missing" in send(planner_client, content).text


def test_pasted_cells_go_to_the_chosen_table(planner_client):
    fields = {"pasted": "code\tname\r\nNEW\tNew one\r\n", "table": "materials"}
    confirm(planner_client, planner_client.post(reverse("factory:upload"), fields, follow=True))
    assert store.load_table("materials")[-1].name == "New one"


@pytest.mark.parametrize(
    ("content", "cause"), [(b"\0\1\2\0", "This is not a table"), (b"", "no table to import")]
)
def test_a_file_that_is_no_table_gets_a_message(planner_client, content, cause):
    assert cause in send(planner_client, content).text


def test_nothing_or_too_much_is_not_kept(planner_client, monkeypatch):
    assert "Choose a file" in planner_client.post(reverse("factory:upload"), {"pasted": " "}).text
    monkeypatch.setattr(sources, "MOST_FILE_BYTES", 10)
    assert "larger than the limit" in send(planner_client, STYLES).text
    assert not Upload.objects.exists()


def test_an_upload_is_its_owners_and_is_kept_for_a_day(planner_client, admin_client):
    page = send(planner_client, STYLES)
    confirm(admin_client, page)
    assert "POLO" not in minutes()
    Upload.objects.update(created=timezone.now() - timedelta(days=2))
    press(planner_client, send(planner_client, STYLES), cancel="")
    assert not Upload.objects.exists()


def test_a_viewer_may_download_but_not_upload(viewer_client):
    assert send(viewer_client, STYLES).status_code == 403
    export = viewer_client.get(reverse("factory:export") + "?format=zip")
    assert b"SO-4,OUN,CHINO,TWL,600,2027-Q1" in zipfile.ZipFile(io.BytesIO(export.getvalue())).read(
        "orders.csv"
    )
    template = viewer_client.get(reverse("factory:template"))
    assert openpyxl.load_workbook(io.BytesIO(template.getvalue())).sheetnames[:2] == ["read me", "settings"]


def test_exported_hours_are_those_on_the_screen(planner_client):
    confirm(planner_client, send(planner_client, "line;month;hours\nL1;2027-01;1 234,56\n", "funds.csv"))
    assert "1,234.56" in planner_client.get(reverse("factory:list", args=["funds"])).text
    book = openpyxl.load_workbook(io.BytesIO(planner_client.get(reverse("factory:export")).getvalue()))
    assert (book["funds"]["C2"].value, book["funds"]["C2"].number_format) == (1234.56, "General")


@pytest.mark.browser
def test_pasting_matching_answering_and_confirming_in_a_browser(sign_in, axe):
    page = sign_in("planner")
    page.goto(reverse("factory:upload"))
    axe()
    page.get_by_label("Or paste cells").fill("Model\tAeg\nCAMP\t12,125\n")
    page.get_by_label("Table", exact=True).select_option("styles")
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("Read Aeg as").select_option("minutes")
    axe()
    page.get_by_role("button", name="Read again").click()
    page.get_by_label("12.125", exact=True).check()
    page.get_by_role("button", name="Use these answers").click()
    page.get_by_text("→ 12.125").wait_for()
    axe()
    page.get_by_role("button", name="Import", exact=True).click()
    page.get_by_text("Rows added: 0; changed: 1.").wait_for()
    assert minutes()["CAMP"] == Decimal("12.125")


def test_a_paste_past_the_limit_gets_the_limit_and_the_remedy(planner_client):
    page = planner_client.post(reverse("factory:upload"), {"pasted": "x" * 2_700_000})
    assert page.status_code == 400
    assert "beyond the limit of 2.5 MB" in page.text
    assert "upload that" in page.text


def test_bad_rows_are_mended_or_left_out_and_then_listed(planner_client, viewer_client):
    page = send(planner_client, STYLES + "A;x;soon\nB;=x;#N/A\n")
    download = planner_client.get(page.request["PATH_INFO"] + "?download=bad").getvalue()
    assert [row[:2] for row in openpyxl.load_workbook(io.BytesIO(download))["styles"].values][2] == (
        "B",
        "=x",
    )
    page = press(planner_client, page, **{"cell:styles.csv!C4": "7,5", "cell:styles.csv!C5": ""})
    press(planner_client, page, confirm_sound=page.context["digest"])
    assert (minutes()["A"], "B" in minutes()) == (7.5, False)
    listed = viewer_client.get(reverse("factory:left_out"))
    ((id, row),) = listed.context["rows"]
    assert (row.row, row.label) == (5, "B")
    assert viewer_client.post(reverse("factory:left_out"), {"dismiss": id}).status_code == 403
    assert "No row is left out" in press(planner_client, listed, dismiss=f"{id} x").text


def test_a_missing_column_takes_a_constant(planner_client):
    page = send(planner_client, "Style,Fabric,Qty\nCAMP,LIN,5\n", "orders.csv")
    assert 'name="constant:orders.reference"' in page.text
    fields = {"constant:orders.reference": "TBA", "constant_column": "orders.unit", "constant_value": "dozen"}
    confirm(planner_client, press(planner_client, page, **fields), **{"constant:orders.reference": "TBA"})
    order = store.load_table("orders")[-1]
    assert (order.reference, order.quantity) == ("TBA", 60)


def test_spellings_and_statuses_are_asked_about_only_once(planner_client):
    content = "PO,Buyer,Style,Qty,SMV,X-Fty,Status\n7,Harbour Stores Ltd,CAMP,5,24,2027-02-01,Held\n"
    page = send(planner_client, content, "week 1.csv")
    assert "is not a number" in press(planner_client, page, **{"rate:pack": "many"}).text
    answers = {"same:customers.harbour stores ltd": "042", "status:held": "provisional"}
    confirm(planner_client, press(planner_client, page, **answers))
    confirm(planner_client, send(planner_client, content.replace(",5,", ",6,"), "week 2.csv"))
    order = store.load_table("orders")[-1]
    assert (order.customer, order.status, order.quantity) == ("042", "provisional", 6)
    assert "means provisional" in planner_client.get(reverse("factory:upload")).text
