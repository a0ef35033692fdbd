"""The terms that a newcomer meets, each explained in its place.

A marked term reads as before. Its meaning shows when it is pointed at, and assets/ui/terms.js shows
it for a finger or the keyboard.
"""

import re
from typing import Any

from dash import html

# A column may be called T, Q or SE, so such letters count only in the sentences that we write.
_OF_AN_ESTIMATE = "(?='s largest gap| is closest)"

# A pattern for each term's spellings. Words match in any case, but CM is not cm.
MEANINGS = {
    "copula": "How two variables move together, apart from their own distributions.",
    "famil(?:y|ies)": "A formula for a copula, with one or two numbers fitted to the data.",
    "(?:both |[xy] )?flipped": "Mirrored, so that the family's tight corner lies elsewhere.",
    "(?:Kendall's )?tau": "How well the orders of x and y agree: 1 always, 0 by chance, −1 never.",
    "Spearman's rho": "The correlation of the ranks, from −1 to 1.",
    "ranks": "Each value's place in its own column, scaled to run from 0 to 1.",
    "ties|tied": "Values that repeat within a column, as after rounding.",
    "serial dependence": "A row resembles the one before it, so the rows are not separate events.",
    "annual maxima": "Each year's largest value, with the other variable at that time.",
    "volatility": "How widely returns swing at the time. Calm and wild days come in runs.",
    "log returns": "Each price's change from the one before, roughly as a share of it.",
    "AIC": "A score for a fit, which charges for each fitted number. Lower is better.",
    "p-value": "How often data from this family would lie as far from it as these do.",
    "Monte Carlo error": "About how far the p-value would move with another seed.",
    "combined statistic": "How far the data lie from the fit, overall and in the corners.",
    "resamples": "Samples simulated from the fit, to see what chance alone does.",
    "bandwidth": "The kernel's half-width, h. A wider one smooths more.",
    "kernel": "The patch over which each pair is spread out, to smooth the picture.",
    "KS": "Kolmogorov–Smirnov: the largest gap between two copulas.",
    "CM": "Cramér–von Mises: the sum of the squared gaps between two copulas, at the pairs.",
    "(?<=CM and )Q": "The mean squared gap between two copulas over the whole square, times n.",
    f"SE{_OF_AN_ESTIMATE}": "Smoothed empirical: it smooths the values, and not their ranks.",
    f"T{_OF_AN_ESTIMATE}": "Transformation: it smooths the ranks on a scale that has no edges.",
    "MR": "Mirror reflection: a smoothed estimate that folds back what spills over an edge.",
    "MRS": "Mirror reflection, shrunk: like MR, with a kernel that narrows near an edge.",
    "LL": "Local linear: a smoothed estimate whose kernel tilts near an edge.",
    "LLS": "Local linear, shrunk: a smoothed estimate whose kernel also narrows near an edge.",
    "TLL": "Local likelihood: a smoothed estimate that is a true copula, and assumes no family.",
    "marginals?": "One variable's own distribution. A fitted one reaches beyond the record.",
    "quantiles?": "The value that this share of the events stays under.",
    "return[ -]periods?": "The mean time between such events. One may still come next year.",
    "95% intervals?": "A range made so that it holds the true figure for 19 samples in 20.",
    "value at risk": "The sum that is passed only with the stated chance.",
    "expected shortfall": "The mean of the sum, on the occasions when it passes the value at risk.",
}
_GROUPS = (
    f"({term})" if re.search("[A-Z](?![a-z])", term) else f"((?i:{term}))" for term in MEANINGS
)
_TERM = re.compile(rf"(?<![\w'“-])(?:{'|'.join(_GROUPS)})(?!\w)")
_IN_ORDER = list(MEANINGS.values())


def explained(words: str) -> Any:
    """The words, with each term marked where it first stands."""
    parts: list[Any] = []
    start, seen = 0, set()
    for found in _TERM.finditer(words):
        meaning = _IN_ORDER[(found.lastindex or 0) - 1]
        if meaning not in seen:
            seen.add(meaning)
            term = html.Dfn(found[0], title=meaning, tabIndex=0, disable_n_clicks=True)
            parts += [words[start : found.start()], term]
            start = found.end()
    return [part for part in (*parts, words[start:]) if part != ""] if parts else words
