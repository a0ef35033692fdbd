"""What a newcomer meets: folded settings, explained terms, and a next step on every page."""

import re

import pandas as pd
import pytest
from playwright.sync_api import expect

import kcopula_core as kc
from tests.browser.helpers import choose, drag, follow_menu, serious_faults, settle, visit
from tests.browser.test_data_page import press, shows


@pytest.fixture
def page(new_page):
    return new_page(is_first_visit=True)


def test_a_student_learns_with_one_click_which_family_fits_and_what_it_means(new_page, tmp_path):
    page, file = new_page(width=390, height=844, is_first_visit=True), tmp_path / "marks.csv"
    pairs = kc.simulate("gumbel", 0.6, 200, rng=2, margins="normal")
    pd.DataFrame(pairs, columns=["maths", "physics"]).to_csv(file, index=False)
    visit(page, "/")
    page.set_input_files("#data-upload input", file)
    shows(page, "n = 200")
    expect(page.locator("#data-summary h2")).to_contain_text("As maths rises, physics")
    press(page, "Which family fits?")
    expect(page.locator("#best-family")).to_contain_text("fits best")
    expect(page.locator("#family-meaning")).to_contain_text("most tightly where maths is high")
    expect(page.locator("#family-meaning")).to_be_in_viewport(ratio=1)
    expect(page.locator("#verdict")).to_contain_text("is not rejected")

    tooltip = page.get_by_role("tooltip")
    page.locator("#best-family dfn", has_text="AIC").click()
    expect(tooltip).to_contain_text("Lower is better")
    expect(tooltip).to_be_in_viewport(ratio=1)
    assert serious_faults(page) == []
    page.keyboard.press("Escape")
    expect(tooltip).to_be_hidden()


def test_a_lecturer_shows_both_biases_on_a_projector_and_hands_out_a_link(new_page):
    page = new_page(width=1280, height=720, is_first_visit=True)
    visit(page, "/bandwidth")
    press(page, "Draw 20 samples")
    sentence = page.locator("#bandwidth-sentence")
    for share, error in (0.1, "mostly variance"), (0.97, "mostly bias"):
        settle(page)
        drag(page, "bandwidth-slider_lls", share, steps=2)
        page.mouse.up()
        expect(sentence).to_contain_text(error)
    settle(page)
    for part in sentence, page.locator("#samples .dash-graph"):
        expect(part).to_be_in_viewport(ratio=1)
    press(page, "Copy link")
    expect(page.locator("#toast")).to_have_text("Link copied.")
    student = new_page(width=390, height=844, is_first_visit=True)
    visit(student, page.evaluate("navigator.clipboard.readText()"))
    expect(student.locator("#readout-lls")).to_have_text(
        page.locator("#readout-lls").text_content()
    )

    press(page, "See corner bias")
    expect(page.locator("#lab-answer")).to_contain_text("LL's mean is off")
    expect(page.locator("#lab-maps .dash-graph")).to_be_in_viewport(ratio=0.9)


@pytest.mark.slow
def test_a_next_step_keeps_the_chosen_family_and_asks_about_the_events_tail(page, tmp_path):
    record, file = kc.simulate_record(30, rng=1), tmp_path / "lows.csv"
    days = pd.Index(record.times.astype("datetime64[D]"), name="date")
    pd.DataFrame(-record.values, days, ["a", "b"]).to_csv(file)
    visit(page, "/compare?v=2&method=e&family=frank")
    follow_menu(page, "Data")
    page.set_input_files("#data-upload input", file)
    shows(page, "lows.csv")
    choose(page, "data-step", "Annual maxima")
    page.get_by_text("Change how they are taken").click()
    choose(page, "data-low", "Both low")
    shows(page, "30 annual minima")
    press(page, "Find the design event")
    expect(page.locator("#answer")).to_contain_text("(downwards) once in 100 years")
    expect(page).to_have_url(re.compile("question=design.*tail=lower.*family=frank"))
    expect(page.locator("#apply-family")).to_be_visible()
    page.go_back()
    expect(page.locator("#step-outcome")).to_be_visible()


@pytest.mark.slow
def test_settings_are_folded_until_one_is_changed_or_needed(page):
    visit(page, "/apply?v=2&n_resamples=19")
    expect(page.locator("#apply-family")).to_be_visible()
    visit(page, "/apply?v=2")
    rate = page.locator("input#apply-events_per_year")
    expect(rate).to_be_hidden()
    choose(page, "apply-question", "What is the design event?")
    press(page, "Type the number")
    expect(rate).to_be_focused()
    page.keyboard.type("2\n")
    expect(page.locator("#answer")).to_contain_text("2 events a year")


@pytest.mark.slow
def test_a_first_link_shows_its_figures_with_no_click(new_page):
    page = new_page(width=390, height=844, is_first_visit=True)
    visit(page, "/test?v=1&n_resamples=19")
    for figure in "Fit: theta", "The largest gap":
        expect(page.get_by_text(figure)).to_be_visible()
    expect(page.locator("#resamples")).to_be_visible()
    visit(page, "/compare?v=1&method=e")
    expect(page.locator("#joint-extremes")).to_be_visible()
