"""The Test and Apply pages and the diagnostics of Compare, on simulated data."""

import pandas as pd
import pytest
from playwright.sync_api import expect

from kcopula_app.ui import text
from tests.browser.helpers import choose, download, fill, follow_menu, serious_faults, settle, visit

DATA = "data=simulated&data_family=gumbel&data_tau=0.6&data_n=120&data_seed=3"


def finish(page, job):
    page.wait_for_selector(f"#{job}-job[data-state=done]")
    settle(page)


def run_python(page, view):
    """The variables that the lines shown in a view leave behind."""
    names = {}
    exec(page.locator(f"#{view} .python code").text_content(), names)
    return names


def assert_same_numbers(page, card, expected):
    saved = pd.read_csv(download(page, card, "csv"))
    numbers = expected.select_dtypes("number")
    assert saved[numbers.columns].to_numpy() == pytest.approx(numbers.to_numpy(), rel=1e-12)


def test_a_link_runs_its_test_and_a_row_becomes_the_fit(page):
    visit(page, f"/test?family=clayton&method=mr&statistic=ks&n_resamples=99&seed=7&{DATA}")
    finish(page, "test")
    names, result = run_python(page, "test-python"), page.locator("#test-result")
    expect(result).to_contain_text("Test of Clayton, by MR")
    expect(result).to_contain_text(f"KS statistic{names['test'].statistic:#.4g}")
    expect(result).to_contain_text(f"p = {names['test'].pvalue:.3f}")
    expect(result).to_contain_text("Clayton is rejected")

    page.get_by_role("button", name="Test every family").click()
    finish(page, "ranking")
    expect(page.locator("#ranking tbody .choice")).to_have_text(list(names["ranking"]["label"]))
    assert_same_numbers(page, "ranking", names["ranking"])
    assert serious_faults(page) == []

    row = page.get_by_role("button", name="Clayton (both flipped)", exact=True)
    row.press("Enter")
    expect(result).to_contain_text("Test of Clayton (both flipped)")
    expect(row).to_have_attribute("aria-pressed", "true")
    page.wait_for_url("**flip=both**")

    fill(page, "test-seed", 8)
    expect(result).to_be_empty()
    follow_menu(page, "Compare")
    expect(page.locator("#joint-extremes")).to_contain_text("Clayton (both flipped)")
    names = run_python(page, "compare-band")
    assert_same_numbers(page, "tail-concentration", names["misses"].tails)
    assert_same_numbers(page, "slice-band", names["band"])


@pytest.mark.slow
def test_apply_warns_of_a_rejected_fit_and_keeps_thresholds_as_rare(page):
    visit(page, f"/apply?family=clayton&x=20&y=10&n_resamples=99&n_scenarios=50&{DATA}")
    expect(page.locator(".advice")).to_contain_text("Clayton is rejected")
    page.get_by_role("button", name="Use Gumbel").click()
    expect(page.locator("#answer")).to_contain_text("By Gumbel")
    settle(page)
    names = run_python(page, "apply-python")
    period = text.number(names["risk"].table["both_period"][0], 3)
    expect(page.locator("#answer")).to_contain_text(f"once in {period} years")
    expect(page.locator("#joint-risk")).to_contain_text("Kernel estimate")
    assert_same_numbers(page, "joint-risk", names["risk"].table)
    with page.expect_download() as saving:
        page.get_by_role("button", name="Download scenarios").click()
    assert pd.read_csv(saving.value.path()).to_numpy() == pytest.approx(names["scenarios"])

    choose(page, "apply-unit", "Quantiles")
    expect(page.get_by_label("Quantile of x")).to_have_value("0.95")
    expect(page.locator("#answer")).to_contain_text(f"once in {period} years")
    fill(page, "apply-x", 0.999)
    expect(page.locator("#joint-risk")).to_contain_text("The kernel estimate is withheld")

    choose(page, "apply-unit", "Values")
    fill(page, "apply-x", 7)
    expect(page.locator("#apply-main")).to_contain_text("Give it as a return period instead")


@pytest.mark.slow
def test_apply_answers_by_the_best_family_until_the_user_chooses_one(page):
    visit(page, f"/test?n_resamples=99&{DATA}")  # on Frank, which nobody chose
    follow_menu(page, "Apply")
    expect(page.locator("#answer h2")).to_contain_text("By Gumbel, both")
    fill(page, "apply-n_scenarios", 5)
    with page.expect_download() as saving:
        page.get_by_role("button", name="Download scenarios").click()
    assert "gumbel" in saving.value.suggested_filename.lower()

    page.get_by_role("link", name="See the tests").click()
    page.locator("#ranking").get_by_role("button", name="Frank").click()
    follow_menu(page, "Apply")
    expect(page.locator("#answer h2")).to_contain_text("By Frank")
    page.wait_for_url("**family=frank**")

    choose(page, "apply-family", "Whichever fits best")
    page.get_by_text("Advanced options").click()
    fill(page, "apply-seed", 2)
    expect(page.locator("#answer h2")).to_contain_text("By Gumbel, both")
