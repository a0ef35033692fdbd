"""The cards of the combined test and of a ranking by likelihood, against their own numbers."""

import pandas as pd
import pytest

import kcopula_core as kc
from kcopula_app.features.apply.advice import family_advice
from kcopula_app.features.test import ranking_text
from kcopula_app.features.test.departure_chart import departure_chart
from kcopula_app.features.test.pvalue_chart import describe_curve
from kcopula_app.features.test.ranking_cards import ranking_card, ranking_so_far
from kcopula_app.features.test.result_cards import histogram, miss_map, verdict_card
from kcopula_app.report.document import to_html
from kcopula_app.ui import text
from kcopula_app.ui.components import cards
from kcopula_core.analysis import supply
from tests.app.awkward_data import AWKWARD

CLAYTON = kc.simulate("clayton", 0.5, 150, 11)


def analysed(pairs, family="best", **options):
    return kc.analyse(pairs, family, n_resamples=99, rng=1, **options)


@pytest.fixture(scope="module")
def ranked():
    analysis = analysed(CLAYTON)
    return supply(analysis, ranking=analysis.ranking)


@pytest.mark.parametrize(
    ("pairs", "words"),
    [
        (CLAYTON, "Low values come together more often"),
        (CLAYTON * [-1, -1], "High values come together more often"),
        (CLAYTON * [1, -1], "Low x comes with high y more often"),
    ],
    ids=["low", "high", "negative"],
)
def test_a_large_departure_is_drawn_in_plain_words(pairs, words):
    analysis = analysed(pairs, "frank")
    chart, sizes = departure_chart(analysis), list(analysis.test.departures.values())
    (bars,), layout = chart.figure["data"], chart.figure["layout"]
    assert bars["x"] == chart.download()["standard_deviations"].tolist() == sizes
    captions = [caption["text"] for caption in layout["annotations"]]
    assert captions[1] == f"<b>{words}</b>"
    assert [caption.startswith("<b>") for caption in captions] == [abs(x) >= 2 for x in sizes]
    assert layout["xaxis"]["range"][1] > max(map(abs, sizes))
    assert words.lower() in to_html(verdict_card(analysis)).lower()


def test_the_tested_fit_is_told_apart_from_the_one_shown_elsewhere():
    by_tau, at_peak = (kc.fit_copula(CLAYTON, "bb1", fit=fit) for fit in ("tau", "likelihood"))
    analysis = analysed(CLAYTON, "bb1")
    said = to_html(verdict_card(analysis))
    assert f"Tested fit: by tau, theta {text.number(by_tau.theta)}" in said
    assert f"Fit elsewhere: by likelihood, theta {text.number(at_peak.theta)}, delta" in said
    assert "minus the fit by likelihood" in miss_map(analysis).sentence

    said = to_html(verdict_card(analysed(CLAYTON, "bb1", test_fit="likelihood")))
    assert f"Fit: theta {text.number(at_peak.theta)}" in said
    assert "elsewhere" not in said


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_give_whole_cards(name, user):
    analysis = kc.analyse(AWKWARD[name]().pair, n_resamples=19, rng=1)
    bars, table = histogram(analysis), ranking_card(analysis.fits, "combined")
    assert sum(bars.figure["data"][0]["y"]) == 19
    written = to_html([verdict_card(analysis), departure_chart(analysis).sentence])
    assert not {"nan", "inf", "None"} & {*written.split(), *" ".join(table.frame.stack()).split()}


def test_a_row_gives_every_parameter_and_what_decides_the_choice(ranked):
    table = ranked.ranking
    shown = ranking_text.ranking_rows(table, "combined").set_index("Family")
    for label, name in ("BB1", "delta"), ("Student", "df"), ("Tawn-y", "psi"):
        row, cells = table.set_index("label").loc[label], shown.loc[label]
        assert cells["Other parameter"] == f"{name} {text.number(row[name])}"
        assert cells["Theta"] == text.number(row["theta"])
        assert cells["AIC gap"] == text.fixed(row["aic"] - table["aic"].min(), 1)
        assert cells["BIC"] == text.fixed(row["bic"], 1)


def test_a_collapsed_fit_says_so_and_is_folded_away(ranked):
    table = ranked.ranking
    card, collapsed = ranking_card(table, "combined"), table["collapsed_to"].dropna()
    assert len(collapsed) > 1
    assert set(collapsed.index) <= set(card.folded)
    assert 0 not in card.folded
    assert 3 <= len(table) - len(card.folded) <= 5
    assert to_html(cards(card)).count(">collapsed to ") == len(collapsed)
    assert len(card.download()) == len(table)


def test_the_fits_are_shown_before_their_tests(ranked):
    fits = analysed(CLAYTON).fits
    before, after = (ranking_card(table, "combined").frame for table in (fits, ranked.ranking))
    assert before.drop(columns=["Test", "p"]).equals(after.drop(columns=["Test", "p"]))
    assert set(before["Test"]) == {"not yet tested"}
    assert f"0 of {len(fits)} are tested" in to_html(ranking_so_far(fits, len(fits)))


def test_a_ranking_by_tau_folds_nothing_and_gives_a_second_parameter_its_interval():
    table = kc.rank_families(CLAYTON, families=["student", "bb1"], n_resamples=19, rng=1)
    card = ranking_card(table, "cm")
    assert not card.folded
    shown = card.frame.set_index("Family")["Other parameter"]
    assert shown["Student (4 df)"] == text.MISSING
    assert " to " in shown["BB1"]


@pytest.mark.parametrize(
    ("family", "also_rejected", "words"),
    [
        ("best", [], "The test does not reject Clayton."),
        ("best", ["Clayton"], "The test rejects Clayton, so these figures are rough."),
        ("frank", [], "Frank is rejected by the test, and Clayton is not."),
        ("frank", ["Clayton"], "So is Clayton, but that fits better."),
    ],
)
def test_apply_says_whether_even_the_best_is_rejected(ranked, family, also_rejected, words):
    table = ranked.ranking
    table["rejected"] |= table["label"].isin(also_rejected)
    analysis = supply(analysed(CLAYTON, family), ranking=table)
    assert words in to_html(family_advice(analysis, lambda label, _: label))


@pytest.mark.parametrize(
    ("pvalues", "words", "is_narrow"),
    [
        ([0.01, 0.02, 0.05, 0.01], "not depend on h: A is rejected at every h", False),
        ([0.2, 0.3, 0.4, 0.06], "any h tried from 0.10 to 0.80, with p from 0.060 to 0.400", False),
        ([0.01, 0.01, 0.3, 0.02], "rejected at h = 0.10 to 0.20 and 0.80, and not", False),
        ([0.2, 0.2, 0.1, 0.045], "depends on h: A is rejected at h = 0.80, and not", True),
    ],
)
def test_the_curves_sentence_says_where_the_verdict_turns(pvalues, words, is_narrow):
    curve = pd.DataFrame({"bandwidth": [0.1, 0.2, 0.4, 0.8], "pvalue": pvalues})
    said = describe_curve(curve.assign(pvalue_error=0.007, in_use=curve.index == 1), "A")
    assert words in said
    assert ("narrowly" in said) == is_narrow
