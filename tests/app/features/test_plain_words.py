"""What a family means, and the explanations of terms."""

import re

import numpy as np
import pytest
from dash import html

import kcopula_core as kc
from kcopula_app.features.test.family_card import chances_in_the_tails, meaning
from kcopula_app.report.document import to_html
from kcopula_app.ui.components import explained
from kcopula_app.ui.components.terms import MEANINGS

NAMES = ("rain", "tide")


@pytest.mark.parametrize("flip", [None, "x", "y", "both"])
def test_the_chances_in_the_tails_are_those_of_simulated_pairs(flip):
    copula = kc.copula("clayton", theta=2, flip=flip)
    u, v = copula.sample(400_000, rng=1).T
    v = 1 - v if flip in ("x", "y") else v
    counted = np.mean(v[u < 0.1] < 0.1), np.mean(v[u > 0.9] > 0.9)
    assert chances_in_the_tails(copula) == pytest.approx(counted, abs=0.008)


def test_claytons_meaning_has_its_closed_form():
    # C(q, q) = (2 / q^2 - 1)^(-1/2) is 0.07089 at 0.1, and 0.82503 at 0.9.
    assert meaning(kc.copula("clayton", theta=2), NAMES) == (
        "It says that the two move together most tightly where rain is low. When rain is in its "
        "lowest tenth, so is tide 71% of the time; at the other end, 25%. Chance alone gives 10%."
    )


@pytest.mark.parametrize(
    ("copula", "words"),
    [
        (kc.copula("gumbel", theta=2), "together most tightly where rain is high"),
        (kc.copula("frank", theta=5), "together about as tightly at low values as at high"),
        (kc.copula("frank", theta=-5), "against each other about as tightly"),
        (kc.copula("clayton", theta=2, flip="x"), "each other most tightly where rain is high"),
        (kc.copula("independence"), "tells next to nothing"),
    ],
)
def test_each_shape_has_its_words(copula, words):
    assert words in meaning(copula, NAMES)


def test_a_term_is_marked_once_and_the_words_stay_the_same():
    words = "Joe (both flipped) has a lower AIC, and AIC <b>counts</b>; LLS's too."
    parts = explained(words)
    terms = [part.children for part in parts if isinstance(part, html.Dfn)]
    assert terms == ["both flipped", "AIC", "LLS"]
    assert to_html(parts) == to_html(words)


@pytest.mark.parametrize(
    "words", ["Q against T", "Height (cm)", "cities", "the column 'kernel'", "tautly", ""]
)
def test_other_words_are_left_alone(words):
    assert explained(words) == words


def test_letters_are_terms_in_our_own_sentences():
    parts = explained("By CM, T is closest. Tied values; KS, CM and Q.")
    terms = [part.children for part in parts if isinstance(part, html.Dfn)]
    assert terms == ["CM", "T", "Tied", "KS", "Q"]


def test_no_pattern_has_a_group_that_would_shift_the_meanings():
    assert [term for term in MEANINGS if re.compile(term).groups] == []
