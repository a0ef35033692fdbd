"""From a daily record to a design event and its report, and from prices to a shortfall."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import kcopula_core as kc
from kcopula_app.ui import text
from tests.browser.helpers import choose, download, fill, follow_menu, serious_faults, settle, visit
from tests.browser.test_data_page import press, shows


def assert_shown(page, figure):
    value, low, high = map(text.number, figure)
    expect(page.locator("#answer")).to_contain_text(f"{value}{low} to {high}")


@pytest.mark.slow
def test_miami_from_daily_rows_to_a_design_event_and_a_report(page, real_files, tmp_path):
    file = real_files / "miami_s22_rain_sealevel.csv"
    maxima = kc.annual_maxima(kc.read_pair(file), lead="x")
    event = kc.analyse(maxima, rng=1).design_event(100)
    visit(page, "/")
    page.set_input_files("#data-upload input", file)
    shows(page, "n = 12,137")
    press(page, "Take annual maxima")
    shows(page, "33 annual maxima")
    press(page, "Find the design event")
    expect(page.locator("#apply-x")).to_be_hidden()
    expect(page.locator("#answer h2")).to_contain_text("The 100-year design event is Rainfall")
    expect(page.locator("#answer")).to_contain_text("events led by 'Rainfall'")
    assert_shown(page, event.x)
    assert_shown(page, event.y)
    saved = pd.read_csv(download(page, "design-events", "csv"))
    assert saved.to_numpy() == pytest.approx(event.events.to_numpy())

    page.get_by_text("Do the marginals fit?").click()
    expect(page.locator("#marginal-x h2")).to_have_text("Rainfall: GEV")
    assert list(pd.read_csv(download(page, "marginal-y", "csv"))) == [
        "period",
        "value",
        "low",
        "high",
    ]
    assert serious_faults(page) == []
    with page.expect_download() as saving:
        page.get_by_role("button", name="Download report").click()
    saving.value.save_as(tmp_path / "report.html")

    fill(page, "apply-period", "1oo")
    expect(page.locator("#apply-main")).to_contain_text("cannot be “1oo”")
    fill(page, "apply-period", 200)
    choose(page, "apply-marginal_x", "Gumbel")
    other = kc.analyse(maxima, marginals=("gumbel", "auto"), rng=1).design_event(200)
    assert_shown(page, other.x)

    page.goto((tmp_path / "report.html").as_uri())
    assert_shown(page, event.x)
    expect(page.locator("#design-events .main-svg").first).to_be_visible()
    expect(page.locator("#marginal-y .main-svg").first).to_be_visible()


def test_two_files_of_prices_go_to_an_expected_shortfall(page, test_data):
    files = [test_data / "forms" / f"prices-{days}.csv" for days in ("every-day", "weekdays")]
    returns = kc.read_pair(files[0], second=files[1], transform="log-returns")
    total = kc.analyse(kc.filter_volatility(returns), rng=1).total((0.5, 0.5), tail="lower")
    visit(page, "/")
    page.set_input_files("#data-upload input", files)
    shows(page, "n = 400")
    press(page, "Use log returns")
    press(page, "Forecast tomorrow's volatility")
    shows(page, "399 filtered returns")
    press(page, "Find the expected shortfall")
    expect(page.locator("#answer h2")).to_contain_text("Tomorrow's sum of returns goes below")
    expect(page.locator("#answer")).to_contain_text("99% expected shortfall")
    for figure in total.quantile, total.mean_beyond, total.independent_mean_beyond:
        assert_shown(page, figure)
    choose(page, "apply-tail", "High")
    press(page, "Ask about losses")
    assert_shown(page, total.mean_beyond)


@pytest.mark.slow
def test_a_large_sample_gets_its_interval_from_a_job_and_new_data_end_a_given_value(page):
    data = "data=simulated&data_family=gumbel&data_tau=0.5&data_n=4000&data_margins=normal"
    visit(page, f"/apply?v=2&question=given&at=1.5&marginal_y=normal&{data}")
    expect(page.locator("#answer h2")).to_contain_text("When x is 1.5")
    expect(page.locator("#answer")).to_contain_text("95% intervals")
    expect(page.locator("#interval-job")).to_have_count(0)
    follow_menu(page, "Data")
    page.get_by_role("button", name="New sample").click()
    settle(page)
    follow_menu(page, "Apply")
    expect(page.locator("#apply-at")).to_have_value("auto")
    expect(page.locator("#apply-marginal_y")).to_contain_text("Automatic")


@pytest.mark.slow
def test_a_value_beyond_the_record_is_marked_and_keeps_its_question_in_years(page):
    data = "data=simulated&data_family=gumbel&data_n=400&data_margins=exponential"
    marginals = "marginal_x=weibull&marginal_y=weibull"
    visit(page, f"/apply?v=2&{data}&{marginals}&events_per_year=1&unit=period&x=20000&y=20")
    expect(page.locator("#answer")).to_contain_text("Extrapolated beyond the record")
    expect(page.locator("#answer h2")).to_contain_text("both are passed")
    before = page.locator("#answer h2").inner_text()
    choose(page, "apply-unit", "Values")
    expect(page.locator("#apply-x")).not_to_have_value("")
    fill(page, "apply-x", page.locator("#apply-x").input_value())
    expect(page.locator("#answer h2")).to_have_text(before)

    page.get_by_text("Advanced options").click()
    press(page, "Compare family by family")
    expect(page.locator("#apply-main")).to_contain_text("Give it as a return period instead")
    expect(page.locator("#apply-marginal_x")).to_be_hidden()
