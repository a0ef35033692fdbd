"""Whole jobs, from a file to an answer, as a user does them."""

import pandas as pd
import pytest
from playwright.sync_api import expect

import kcopula_core as kc
from kcopula_app.ui import text
from tests.browser.helpers import choose, download, drag, fill, follow_menu, settle, visit

PAIRS = kc.simulate("gumbel", 0.6, 120, 3, margins="exponential")
ODD_NAME = "<a href=x>$y$ %{z}"


@pytest.fixture
def floods(page, tmp_path):
    """The dashboard, with a file uploaded."""
    path = tmp_path / "floods.csv"
    pd.DataFrame(PAIRS, columns=["peak", ODD_NAME]).to_csv(path, index=False)
    visit(page, "/")
    page.set_input_files("#data-upload input", path)
    expect(page.locator("#current-data")).to_contain_text("floods.csv")
    settle(page)
    return page


def test_upload_compare_drag_test_and_cancel(floods):
    page = floods
    visit(page, "/compare?view=contours&method=lls&family=gumbel")
    expect(page.locator("#estimates .contourlayer .contour")).to_have_count(3)
    choose(page, "compare-view", "Surfaces")
    expect(page.locator("#estimates .gl-container #scene2")).to_be_attached()

    follow_menu(page, "Bandwidth")
    readout = page.locator("#readout-lls")
    before = readout.text_content()
    drag(page, "bandwidth-slider_lls", 0.8, steps=4)
    expect(readout).not_to_have_text(before)
    page.mouse.up()

    follow_menu(page, "Test")
    job, result = page.locator("#test-job"), page.locator("#test-result")
    expect(job).to_have_attribute("data-state", "done")
    fill(page, "test-seed", 5)
    expect(job).to_have_attribute("data-state", "outdated")
    page.get_by_role("button", name="Run test").click()
    expected = kc.goodness_of_fit(PAIRS, "gumbel", rng=5)
    expect(result).to_contain_text(f"p = {expected.pvalue:.3f}")
    expect(result).to_contain_text(f"{expected.statistic:#.4g}")
    expect(result).to_contain_text("Gumbel is not rejected")

    choose(page, "test-statistic", "KS")
    fill(page, "test-n_resamples", 1_000_000)
    page.get_by_role("button", name="Run test").click()
    expect(job).to_have_attribute("data-state", "running")
    expect(page.locator("#test-progress")).to_be_visible()
    page.click("#test-cancel")
    expect(job).to_have_attribute("data-state", "cancelled")
    expect(result).to_be_empty()


def test_upload_to_a_return_period_and_a_report_that_opens_offline(floods, new_page, tmp_path):
    page = floods
    follow_menu(page, "Apply")
    page.get_by_role("button", name="Joint flood").click()
    best = kc.fit_copula(PAIRS, "bb7", flip="both", fit="likelihood")  # as pyvinecopulib finds too
    period = kc.return_periods(best, 0.99, 0.99).both
    answer = f"once in {period:.0f} years"
    expect(page.locator("#answer")).to_contain_text(answer)
    with page.expect_download() as saving:
        page.get_by_role("button", name="Download report").click()
    saving.value.save_as(saved := tmp_path / saving.value.suggested_filename)

    report, requested = new_page(), []
    report.context.set_offline(True)
    report.on("request", lambda request: requested.append(request.url))
    report.goto(saved.as_uri())
    expect(report.locator("#answer")).to_contain_text(answer)
    expect(report.locator("#ranking tbody tr").first).to_contain_text(best.label)
    expect(report.locator("#answer")).to_have_css("border-radius", "10px")  # takes two sheets
    expect(report.locator(".js-plotly-plot")).to_have_count(13)
    expect(report.locator("#departures .js-plotly-plot")).to_be_visible()
    expect(report.locator("#curves .ytitle")).to_have_text(ODD_NAME)
    assert download(report, "misses", "png").read_bytes().startswith(b"\x89PNG")
    assert pd.read_csv(download(report, "joint-risk", "csv"))["both_period"][0] == pytest.approx(
        period
    )
    assert [url for url in requested if not url.startswith(("data:", "blob:"))] == [saved.as_uri()]


@pytest.mark.slow
def test_two_price_files_to_the_chance_of_a_joint_crash(page, test_data):
    first, second = (
        test_data / "forms" / f"prices-{days}.csv" for days in ("every-day", "weekdays")
    )
    visit(page, "/")
    page.set_input_files("#data-upload input", [first, second])
    expect(page.locator("#current-data")).to_contain_text(second.name)
    settle(page)
    choose(page, "data-transform", "Log returns")
    expect(page.locator("#current-data")).to_contain_text("n = 399")

    visit(page, "/apply?family=student&n_resamples=19")
    page.get_by_role("button", name="Joint crash").click()
    returns = kc.read_pair(first, second=second, transform="log-returns").values
    chance = kc.fit_copula(returns, "student").cdf(0.05, 0.05)
    expect(page.locator("#answer")).to_contain_text(f"{text.number(100 * chance, 3)}% of events")
