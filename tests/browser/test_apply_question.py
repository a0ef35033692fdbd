"""The Apply page asks what the user asked, at the rate that the data give."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import Error, expect

import kcopula_core as kc
from kcopula_app.features.apply.chance_text import years
from tests.browser.helpers import choose, fill, follow_menu, settle, visit

pytestmark = pytest.mark.slow

PAIRS = 3000 * kc.simulate("gumbel", 0.6, 87, 3, margins="exponential")
GUMBEL = kc.fit_copula(PAIRS, "gumbel", fit="likelihood")
QUICK = "family=gumbel&n_resamples=19"
DATES = {
    "daily": pd.date_range("2001-01-01", periods=87, name="day"),
    "unclear": pd.date_range("2001-01-01", periods=87, freq="MS", name="day").strftime("%d/%m/%Y"),
    "annual": pd.Index(np.arange(1930, 2017), name="year"),
}


@pytest.fixture
def upload(page, tmp_path):
    """Uploads the pairs under these dates, and goes on to Apply."""

    def send(dates):
        path = tmp_path / f"{dates}.csv"
        pd.DataFrame(PAIRS, DATES[dates], ["Q", "S"]).to_csv(path)
        follow_menu(page, "Data")
        page.set_input_files("#data-upload input", path)
        expect(page.locator("#current-data")).to_contain_text(path.name)
        settle(page)
        follow_menu(page, "Apply")
        return page.locator("#answer")

    # The empirical marginals of this question make each conversion a plain count.
    visit(page, f"/apply?v=2&question=by-family&{QUICK}")
    return send


def once_in(rate, period=100, copula=GUMBEL):
    level = 1 - 1 / (rate * period)
    both = kc.return_periods(copula, level, level, events_per_year=rate).both
    return f"about once in {years(both)} years"


def test_years_come_from_the_dates_and_a_typed_rate_ends_with_its_data(page, upload):
    answer = upload("daily")
    page.get_by_role("button", name="Joint flood").click()
    expect(answer).to_contain_text("365.25 events a year")
    expect(answer).to_contain_text("chance 0.00274%")
    expect(answer).to_contain_text(once_in(365.25))
    visit(page, f"/apply?v=1&{QUICK}")
    expect(answer).to_contain_text(once_in(365.25, 10, kc.fit_copula(PAIRS, "gumbel", fit="tau")))

    fill(page, "apply-events_per_year", 252)
    expect(page.locator("#apply-main")).to_contain_text("but the dates show 365.25")
    choose(page, "apply-unit", "Values")
    fill(page, "apply-x", "6,000")
    expect(answer).to_contain_text("Q above 6,000")
    follow_menu(page, "Test")
    follow_menu(page, "Apply")
    expect(answer).to_contain_text(re.compile("Q above 6,000.*252 events a year"))

    upload("annual")
    expect(answer).to_contain_text("count 1 event a year")
    expect(answer).not_to_contain_text("6,000")


def test_a_new_visit_speaks_of_years_only_under_a_rate_in_view(page):
    answer, rate = page.locator("#answer"), page.get_by_label("Events a year")
    visit(page, f"/apply?v=2&{QUICK}")
    expect(answer).to_contain_text("of rows, about 1 in")
    expect(answer).not_to_contain_text("year")
    page.get_by_role("button", name="Joint flood").click()
    expect(answer).to_contain_text("count 1 event a year")
    expect(rate).to_have_value("1")
    page.wait_for_url("**events_per_year=1**")
    page.reload()
    settle(page)
    page.get_by_role("button", name="Joint crash").click()
    expect(rate).to_have_value("auto")
    page.get_by_role("button", name="Joint flood").click()
    expect(rate).to_have_value("1")
    fill(page, "apply-events_per_year", "")
    page.get_by_role("button", name="Each row is a year").click()
    expect(answer).to_contain_text("chance 1.00%, once in 100 years")


def test_rows_whose_dates_were_not_read_are_not_taken_for_years(page, upload):
    upload("unclear")
    page.get_by_role("button", name="Joint flood").click()
    expect(page.locator("#apply-main")).to_contain_text("needs the number of events a year")
    expect(page.locator("#apply-main")).to_contain_text("the day or the month first")
    expect(page.get_by_label("Events a year")).to_have_value("auto")


def test_a_change_of_unit_neither_changes_nor_rereads_the_question(page, upload):
    answer, box = upload("annual"), page.locator("input#apply-x")
    page.get_by_role("button", name="Joint flood").click()
    expect(answer).to_contain_text(once_in(1))
    choose(page, "apply-unit", "Values")
    expect(answer).to_contain_text(once_in(1))
    page.wait_for_url("**unit=value**")
    page.reload()
    settle(page)
    choose(page, "apply-unit", "Years")
    expect(box).to_have_value("100")
    expect(answer).to_contain_text(once_in(1))

    choose(page, "apply-unit", "Values")
    box.fill("60000")  # and straight on to the other unit, with no Enter
    choose(page, "apply-unit", "Years")
    expect(box).to_have_value("")
    expect(page.locator("#apply-main")).to_contain_text("Q is 60000, beyond the data")
    fill(page, "apply-x", 100)
    expect(answer).to_contain_text(once_in(1))


def test_a_number_keeps_its_unit_where_a_tap_leaves_the_focus_in_its_box(page, upload):
    answer, box = upload("annual"), page.locator("input#apply-x")
    choose(page, "apply-unit", "Values")
    box.fill("5000")
    for event in "pointerdown", "click":  # as on an iPhone
        page.locator("#apply-unit").get_by_label("Quantiles").dispatch_event(event)
    expect(answer).to_contain_text("Q above 5,000")
    expect(box).to_have_value(f"{np.sum(PAIRS[:, 0] <= 5000) / 88:.6g}")


def test_the_question_holds_while_the_server_is_slow(page, upload):
    answer, held = upload("annual"), []
    page.get_by_role("button", name="Joint flood").click()
    expect(answer).to_contain_text(once_in(1))
    page.route("**/_dash-update-component*", lambda route: held.append(route))
    page.locator("#apply-unit").get_by_label("Values").click()
    expect(page.get_by_label("Value of Q")).to_have_value("")
    page.get_by_label("Value of Q").fill("5000")
    page.locator("#apply-unit").get_by_label("Quantiles").click()
    page.unroute_all()
    for route in held:
        with suppress(Error):  # Playwright lets some go by itself
            route.continue_()
    expect(answer).to_contain_text(re.compile("Q above 5,000.*S above its 100-year level"))
    level = np.sum(PAIRS[:, 0] <= 5000) / 88
    expect(page.get_by_label("Quantile of Q")).to_have_value(f"{level:.6g}")


def test_scenarios_have_their_own_seed_and_the_report_has_the_pages_charts(page, upload):
    answer = upload("annual")
    expect(page.locator("#survivors-job")).to_have_attribute("data-state", "done")
    settle(page)
    rankings = []
    page.on(
        "request",
        lambda sent: "survivors-request" in (sent.post_data or "") and rankings.append(sent),
    )
    box = page.locator(".card", has_text="Download scenarios").get_by_label("Seed")
    page.get_by_text("Simulate scenarios").click()
    box.fill("7")
    with page.expect_download() as saving:
        page.get_by_role("button", name="Download scenarios").click()
    drawn = pd.read_csv(saving.value.path()).to_numpy()
    assert drawn == pytest.approx(kc.scenarios(PAIRS, GUMBEL, 10_000, rng=7))
    assert rankings == []
    expect(answer).to_contain_text("By Gumbel")

    page.get_by_text("Advanced options").click()
    choose(page, "apply-event", "Either")
    choose(page, "apply-axes", "Return periods")
    with page.expect_download() as saving:
        page.get_by_role("button", name="Download report").click()
    report = saving.value.path().read_text("utf-8")
    for words in ("Return period of either, by each fit", "Q: return period in years"):
        assert words in report
