"""The report's opening, its methods paragraph and its references say what was run, and no more."""

import re
from html import unescape

import pytest
import yaml
from pybtex import database

import kcopula_core as kc
from kcopula_app.report.answer_methods import MARGINAL_METHODS
from kcopula_app.report.assumptions import assumptions
from kcopula_app.report.contents import report
from kcopula_app.report.methods import methods
from kcopula_app.report.references import REFERENCES, Citations
from kcopula_app.server.folders import SITE
from kcopula_app.ui import text
from kcopula_core.analysis import Analysis, Question, knows
from kcopula_core.fitting.fitter import FITS
from kcopula_core.marginals import MARGINALS

PAIRS = kc.simulate("gumbel", 0.5, 120, rng=1, margins="normal")
DIAGNOSTICS = {"kcopula", "genest2003", "fisher2001", "rubin1981"}


def keys_in(written):
    """Also checks that the paragraph cites each entry, and has no citation without one."""
    keys = set(re.findall(r"^@\w+\{(\w+),", written.bibtex, re.MULTILINE))
    cited = re.findall(r"\(([A-Z]\w+)(?: and \w+| et al\.)? (\d{4})\)", written.paragraph)
    assert {f"{name.lower()}{year}" for name, year in cited} == keys - {"kcopula"}
    return keys


def cards_of(page):
    found = re.findall(r'<section[^>]* id="([^"]+)"[^>]*>(.*?)</section>', page, re.DOTALL)
    return {name: unescape(" ".join(re.sub("<[^>]+>", " ", body).split())) for name, body in found}


def test_a_design_event_opens_the_report_and_its_methods_end_it():
    maxima = kc.annual_maxima(kc.simulate_record(40, rng=1), window_days=1, first_month=10)
    analysis = kc.analyse(maxima, families=["gumbel", "frank"], n_resamples=39, rng=7)
    question = Question(Analysis.design_event, 100)
    event, pvalue = question(analysis), text.pvalue(analysis.test.pvalue)
    cards = cards_of(page := report("gauge", analysis, [(question, event)]))

    assert f"{event.rests_on} {event.advice}" in unescape(page)
    assert [*list(cards)[:2], *list(cards)[-2:]] == ["answer", "assumptions", "methods", "bibtex"]
    assert "{} {} to {}".format(*map(text.number, event.y)) in cards["answer"]
    for words in "39 annual maxima", "1 event a year", pvalue, "GEV", "0.39 times", "a trend":
        assert words in cards["assumptions"]
    for words in (
        *("n = 39 ", "started in October", "within 1 day", "39 resamples", "100-year"),
        *(f"p-value {pvalue}", "499 random", f"kcopula {kc.__version__}, with the seed 7"),
    ):
        assert words in cards["methods"]
    more = {"coles2001", "akaike1974", "hosking1990", "salvadori2011", "omelka2009"}
    assert more <= keys_in(methods(analysis, [event]))


def test_without_a_question_the_verdict_opens_it():
    analysis = kc.analyse(PAIRS, "clayton", n_resamples=39, rng=1)
    assert analysis.test.rejected
    name, words = next(iter(cards_of(report("sample", analysis)).items()))
    assert name == "answer"
    assert words.startswith("Clayton is rejected at the 5% level p-value 0.025")


def test_what_was_not_run_is_neither_said_nor_run():
    analysis = kc.analyse(PAIRS, "frank", fit="tau", method="beta", rng=1)
    written = methods(analysis)
    assert keys_in(written) == DIAGNOSTICS | {"genest1993", "segers2017"}
    assert not re.search("test|AIC|ties|interval|likelihood", written.paragraph)
    assert not any(knows(analysis, each) for each in ("test", "ranking", "plausible", "marginals"))


@pytest.mark.parametrize("fit", FITS)
def test_ties_and_a_fixed_bandwidth_are_stated(fit):
    options = {"fit": fit, "method": "mr", "statistic": "ks", "bandwidth": 0.25, "n_resamples": 19}
    analysis = kc.analyse(PAIRS.round(), "gumbel", **options, rng=1)
    pvalue, written = analysis.test.pvalue, methods(analysis)
    assert {"kojadinovic2017", "gijbels1990"} <= keys_in(written)
    assert ("genest1993" in written.bibtex) == (fit != "mpl")
    for words in "tau-b", "Kolmogorov", "fixed bandwidth h = 0.25", f"p-value {pvalue:.3f}":
        assert words in written.paragraph
    assert "moments" not in written.paragraph


def test_filtered_returns_by_the_kernel_estimate():
    returns = kc.filter_volatility(kc.Pair.of(PAIRS / 100, ["Fund A", "Fund B"]))
    analysis = kc.analyse(returns, "tll", families=["frank"], marginals="normal", rng=1)
    total = analysis.total((0.5, 0.5), level=0.9, tail="lower")
    written, rests_on = methods(analysis, [total]), assumptions(analysis, [total])
    assert keys_in(written) >= {"bollerslev1986", "geenens2017"}
    assert "lower tail of 0.5 × Fund A + 0.5 × Fund B, for the next step" in written.paragraph
    assert "39 random half-samples" in written.paragraph
    assert not re.search("L-moments|We tested|mixtures", written.paragraph)
    assert "assumes no family" in rests_on["Family"]
    assert "volatility" in rests_on["Left out"]


def test_a_rejected_family_and_an_extrapolation_are_owned_up_to():
    analysis = kc.analyse(PAIRS, "clayton", marginals="normal", n_resamples=39, rng=1)
    answers = [analysis.y_given_x(5)]
    rests_on, paragraph = assumptions(analysis, answers), methods(analysis, answers).paragraph
    assert "The test rejects it" in rests_on["Family"]
    assert "beyond the record" in rests_on["Extrapolation"]
    assert "a wrong family" in rests_on["Left out"]
    assert "Clayton copula was rejected" in paragraph
    assert "extrapolate" in paragraph


def test_every_marginal_has_its_words():
    assert MARGINAL_METHODS.keys() == MARGINALS.keys()


def test_a_parser_reads_every_entry():
    cite = Citations()
    for key in REFERENCES:
        cite(key)
    assert cite.bibtex().isascii()
    entries = database.parse_string(cite.bibtex(), "bibtex").entries
    assert set(entries) == {"kcopula", *REFERENCES}
    assert entries["salvadori2011"].persons["author"][1].last_names == ["De", "Michele"]
    assert entries["kojadinovic2017"].fields["journal"].endswith(r"\& Data Analysis")


def test_the_method_page_and_the_citation_file_agree_with_the_references():
    listed = (SITE / "kcopula_app/features/formulas.md").read_text("utf-8").splitlines()
    for work in REFERENCES.values():
        pages = f"{work['volume']}, {work['pages'].replace('--', '–')}" if "pages" in work else ""
        parts = *work["author"], f"({work['year']})", pages
        assert any(all(part in line for part in parts) for line in listed), work["title"]

    cff, paper = yaml.safe_load((SITE / "CITATION.cff").read_bytes()), REFERENCES["omelka2009"]
    assert cff["version"] == kc.__version__
    (cited,) = cff["references"]
    assert all(cited[name] == paper[name] for name in ("title", "journal", "year", "volume", "doi"))
    assert f"{cited['start']}--{cited['end']}" == paper["pages"]
