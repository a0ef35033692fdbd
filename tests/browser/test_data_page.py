"""The Data page, used as people use it."""

import csv
import re

import pytest
from playwright.sync_api import expect

from kcopula_app.server.configuration import config
from tests.browser.helpers import choose, download, fill, follow_menu, serious_faults, settle, visit
from tests.core.floods import rows

PLAIN = "peak,volume\n" + rows()
HOSTILE = "<a href=x>$y$ %{z}"


@pytest.fixture
def data_page(page):
    visit(page, "/")
    return page


def upload(page, name, content, slot=""):
    buffer = content.encode() if isinstance(content, str) else content
    file = {"name": name, "mimeType": "text/csv", "buffer": buffer}
    page.set_input_files(f"#data-upload{slot} input", file)


def shows(page, *parts):
    """Waits until the header describes the data so."""
    for part in parts:
        expect(page.locator("#current-data")).to_contain_text(part)
    settle(page)


def press(page, label):
    page.get_by_role("button", name=label).click()


def test_a_messy_file_follows_the_user_until_it_is_forgotten(data_page, test_data):
    page = data_page
    page.set_input_files("#data-upload input", test_data / "forms/currency-and-total.csv")
    shows(page, "currency-and-total.csv", "n = 12 · tau = 0.273")
    expect(page.locator("#data-notes")).to_contain_text("Totals and notes were skipped (line 16)")
    assert download(page, "pairs", "csv").read_text().splitlines()[:2] == [
        "Paid,Days open",
        "1500.83,40.9",
    ]
    assert serious_faults(page) == []

    choose(page, "data-x", "Days open")
    expect(page.locator("#pairs th")).to_have_text(["Days open", "Paid"])
    follow_menu(page, "Method")
    page.reload()
    follow_menu(page, "Data")
    expect(page.locator("#data-x")).to_contain_text("Days open")
    expect(page.locator("#data-previews")).to_contain_text("$1,500.83")

    reference = page.evaluate("sessionStorage.dataset")
    press(page, "Forget my data")
    shows(page, "Simulated Clayton")
    page.evaluate("reference => { sessionStorage.dataset = reference }", reference)
    visit(page, "/")
    shows(page, "Your data were deleted")
    expect(page.locator("#data-main")).to_contain_text("“Forget my data” was pressed")


@pytest.mark.slow
def test_overrides_and_the_undo_of_missing_codes(data_page):
    page = data_page
    upload(page, "codes.csv", PLAIN + "-9999,1\n")
    shows(page, "codes.csv", "n = 10")
    press(page, "Undo")
    shows(page, "n = 11")
    page.get_by_text("Reading options", exact=True).click()
    fill(page, "data-header", 2)
    shows(page, "n = 10")
    expect(page.locator("#pairs th")).to_have_text(["1500.83", "40.9"])
    choose(page, "data-separator", "Tab")
    expect(page.locator("#data-message")).to_contain_text("still in use: codes.csv")


@pytest.mark.slow
def test_a_workbook_shows_a_sign_while_it_is_read_and_offers_its_sheets(data_page, test_data):
    held, callback = [], re.compile("_dash-update-component")
    data_page.route(callback, lambda route: held.append(route), times=1)
    with data_page.expect_request(callback):
        data_page.set_input_files("#data-upload input", test_data / "forms/second-sheet.xlsx")
    sign = "getComputedStyle(document.querySelector('.page'), '::after').content"
    data_page.wait_for_function(f"() => {sign}.includes('Reading the data')")
    held[0].continue_()
    shows(data_page, "n = 12")
    choose(data_page, "data-sheet", "Contents")
    expect(data_page.locator("#data-message")).to_contain_text("at least 4 are needed")
    choose(data_page, "data-sheet", "Data")
    expect(data_page.locator("#data-message")).to_be_empty()


@pytest.mark.slow
def test_the_same_file_chosen_twice_is_read_again(data_page, tmp_path):
    path = tmp_path / "floods.csv"
    for text, figures in [(PLAIN, "n = 10"), (PLAIN.replace("40.9", ""), "n = 9")]:
        path.write_text(text)
        with data_page.expect_file_chooser() as chooser:
            data_page.get_by_role("button", name="Choose a file").first.press("Enter")
        chooser.value.set_files(path)
        shows(data_page, "floods.csv", figures)


@pytest.mark.slow
def test_a_refused_file_leaves_the_earlier_data(data_page, tmp_path):
    page, message = data_page, data_page.locator("#data-message")
    upload(page, "floods.csv", PLAIN)
    shows(page, "floods.csv")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(config.limits.max_bytes + 1)
    page.set_input_files("#data-upload input", file.name)
    expect(message).to_contain_text(
        "huge.csv was not read. The file is larger than the limit of 50"
    )
    for name, content, cause in [("empty.csv", b"", "empty"), ("a.pdf", b"%PDF", "a PDF")]:
        upload(page, name, content)
        expect(message).to_contain_text(f"{name} was not read. The file is {cause}")
    shows(page, "floods.csv", "n = 10")
    expect(page.locator("#data-x")).to_contain_text("peak")


def test_names_stay_text(data_page):
    page = data_page
    upload(page, "<b>$x$.csv", f"{HOSTILE},=1+1\n{rows()}")
    shows(page, "<b>$x$.csv")
    expect(page.locator("#values .xtitle")).to_have_text(HOSTILE)
    expect(page.locator("#data-x")).to_contain_text(HOSTILE)
    page.locator("#values .point").first.hover(force=True)
    expect(page.locator("#values .hovertext")).to_contain_text(f"{HOSTILE}: 1,500.83")
    assert page.locator("#values a, #pairs a, #data-previews a, #current-data b").count() == 0
    with download(page, "pairs", "csv").open() as file:
        assert next(csv.reader(file)) == [HOSTILE, "'=1+1"]


@pytest.mark.slow
def test_cells_are_pasted_and_a_file_is_dropped_anywhere(data_page):
    page = data_page
    page.get_by_text("Or paste cells", exact=True).click()
    press(page, "Use these cells")
    expect(page.locator("#data-message")).to_contain_text("The box is empty")
    limit = "bytes => { document.getElementById('data-upload-box').dataset.maxBytes = bytes }"
    page.evaluate(limit, 20)  # the server would take these cells, so the refusal is the browser's
    page.get_by_label("Cells from a spreadsheet").fill(PLAIN.replace(",", "\t").replace(".", ","))
    press(page, "Use these cells")
    expect(page.locator("#data-message")).to_contain_text("pasted cells.txt was not read")
    page.evaluate(limit, config.limits.max_bytes)
    press(page, "Use these cells")
    shows(page, "pasted cells", "n = 10")
    for target, name in [("h1", "beside.csv"), (".drop-zone", "on.csv")]:
        dropped = page.evaluate_handle(
            """([text, name]) => {
                const transfer = new DataTransfer();
                transfer.items.add(new File([text], name));
                return transfer;
            }""",
            [PLAIN, name],
        )
        page.dispatch_event(target, "drop", {"dataTransfer": dropped})
        shows(page, name)


@pytest.mark.slow
def test_the_second_file_of_a_join_asks_about_its_dates(data_page):
    page = data_page
    upload(page, "a.csv", "day,a\n" + rows("2024-03-{i:02},{p}"))
    expect(page.locator("#data-message")).to_contain_text("Take y from a second file")
    upload(page, "b.csv", "day,b\n" + rows("{i:02}/03/2024,{v}"), slot="-2")
    expect(page.locator("#data-message")).to_contain_text("b.csv: Does 01/03/2024")
    press(page, "Day first")
    shows(page, "a.csv and b.csv", "n = 10")
    choose(page, "data-transform", "Differences")
    shows(page, "n = 9")


@pytest.mark.slow
def test_a_link_restores_a_simulated_sample(data_page, new_page):
    page = data_page
    press(page, "Model 1")
    shows(page, "Simulated Frank, seed 11")
    expect(page.locator("#data-flip-field")).to_be_hidden()
    choose(page, "data-margins", "Exponential")
    press(page, "New sample")
    shows(page, "seed 12")
    fill(page, "data-tau", 7)
    expect(page.locator("#data-message")).to_contain_text("Give a number from -0.99 to 0.99")

    student = new_page(width=390)
    visit(student, page.url)
    assert (
        student.locator("#pairs td").all_inner_texts()
        == page.locator("#pairs td").all_inner_texts()
    )
    assert student.input_value("input#data-seed") == "12"
    choose(student, "data-source", "Example")
    shows(student, "Apple and Microsoft")
