"""The lab's lessons and the paper's figures, in a browser."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import kcopula_core as kc
from kcopula_app.cli import main
from tests.browser.helpers import choose, download, fill, serious_faults, settle


def finished(page, card):
    page.locator("#lab-job[data-state=done]").wait_for()
    page.locator(f"#{card} svg").first.wait_for()
    settle(page)
    return page.locator("#lab-answer")


@pytest.mark.slow
def test_corner_bias_its_zoom_and_its_kernels(page):
    page.goto("/lab?corner_samples=50")
    expect(finished(page, "lab-maps")).to_contain_text(re.compile("LL's mean is off .* LLS's"))
    expect(page.locator("#lab-growth")).to_contain_text(re.compile("grows for LL .* falls for LLS"))
    assert serious_faults(page) == []
    choose(page, "lab-zoom", "Whole square")
    expect(page.locator("#lab-maps h2")).to_have_text("Mean error over the square")
    assert len(pd.read_csv(download(page, "lab-maps", "csv"))) == 51 * 51
    page.locator("#lab-point").get_by_role("slider").press("Home")
    expect(page.locator("#lab-kernels")).to_contain_text("spills 45%")


@pytest.mark.slow
def test_bandwidth_and_a_link_that_restores_it(page, new_page):
    page.goto("/lab?lesson=bandwidth&bandwidth_samples=40")
    expect(finished(page, "lab-tradeoff")).to_contain_text("The rule chooses about 0.082")
    expect(page.locator("#lab-kernels")).to_have_count(0)
    choose(page, "lab-method", "LLS")
    page.locator("#lab-tau").fill("0.5")
    for event in "pointerdown", "click":  # on an iPhone, a button takes no focus
        page.get_by_role("button", name="Model 1").dispatch_event(event)
    page.locator("#lab-tau").blur()
    expect(page.locator("#lab-tradeoff")).to_contain_text("40 samples of Frank, tau 0.25")
    answer = finished(page, "lab-expansions").inner_text()
    page.get_by_role("button", name="Copy link").click()
    expect(page.locator("#toast")).to_contain_text("Link copied")

    student = new_page(width=390)
    student.goto(page.evaluate("navigator.clipboard.readText()"))
    assert finished(student, "lab-tradeoff").inner_text() == answer
    expect(student.locator("#link-note")).to_have_count(0)
    expect(student.locator("#lab-tradeoff h2")).to_have_text("Bias against variance for LLS")
    tables = [download(each, "lab-cm-by-bandwidth", "csv").read_text() for each in (page, student)]
    assert tables[0] == tables[1]


def test_estimators_show_se_failing_with_the_librarys_numbers(page):
    page.goto("/lab?lesson=estimators&estimators_samples=40")
    finished(page, "lab-cm-by-estimator")
    page.get_by_role("button", name="SE fails").click()
    errors = kc.estimation_errors("normal", 0.75, margins="exponential", n_samples=40, rng=1)
    cm = errors.groupby("estimator").cm.mean()
    expect(page.locator("#lab-answer")).to_contain_text(
        f"With exponential margins, SE's mean CM is {cm.se / cm.t:.2f} times"
    )
    fill(page, "lab-tau", 2)
    expect(page.locator("#lab-status")).to_contain_text("Kendall's tau cannot be")
    expect(page.locator("#lab-answer")).to_have_count(0)


@pytest.mark.slow
def test_power_its_check_and_cancelling_the_papers_sizes(page):
    small = "power_samples=20&table_resamples=19&n_resamples=19&largest_n=320"
    page.goto(f"/lab?lesson=power&{small}")
    expect(finished(page, "lab-by-size")).to_contain_text("a false Frank is caught")
    expect(page.locator("#lab-power")).to_contain_text("The paper's figure")
    expect(page.locator("#lab-rates tbody tr").first).to_contain_text("31.8")
    choose(page, "lab-critical_values", "Check by full bootstrap")
    expect(page.locator("#lab-answer")).to_contain_text("the full bootstrap differs by")

    page.get_by_role("button", name="Paper's sizes").click()
    expect(page.locator("#lab-job")).to_have_attribute("data-state", "running")
    expect(page).to_have_url(re.compile("power_samples=1500"))
    page.locator("#lab-cancel").click()
    expect(page.locator("#lab-job")).to_have_attribute("data-state", "cancelled")


@pytest.mark.slow
@pytest.mark.parametrize(("name", "boxes"), [("figure1", 4 * 5), ("figure2", 4 * 14)])
def test_a_reproduced_figure_opens_offline(page, tmp_path, name, boxes):
    assert main(["reproduce", name, "--out", str(tmp_path / "figure.html"), "--samples", "20"]) == 0
    page.context.set_offline(True)
    page.goto((tmp_path / "figure.html").as_uri())
    expect(page.locator("path.box")).to_have_count(boxes)
