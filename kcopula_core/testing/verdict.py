"""What a ranking of the families shows, in words."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from kcopula_core.support.phrases import listing
from kcopula_core.testing import choice
from kcopula_core.testing.choice import CLOSE_AIC

_FEW_PAIRS = 30
_MANY_PAIRS = 2_000

Kind = Literal["one", "several", "none", "undecided", "best rejected"]


@dataclass(frozen=True)
class Verdict:
    """What a ranking shows. Families are named by their labels, in order of AIC.

    Attributes
    ----------
    kind : {"one", "several", "none", "undecided", "best rejected"}
        Whether one family stands out, several are close, all are rejected, the data cannot tell,
        or the test rejects the best and not all the others.
    best : str
        With fits by likelihood, the family of lowest AIC. With other fits, the lowest of those
        that the test does not reject, if there are any.
    survivors : tuple of str
        The families that the test does not reject.
    close : tuple of str
        The rivals whose AIC is within 2 of the best's.
    rejected : bool
        Whether the test rejects even the best.
    text : str
        All of that in words.
    """

    kind: Kind
    best: str
    survivors: tuple[str, ...]
    close: tuple[str, ...]
    text: str

    @property
    def rejected(self) -> bool:
        return self.best not in self.survivors


def verdict(table: pd.DataFrame, n: int) -> Verdict:
    """Read the ranking of a sample of n pairs."""
    return _at_peaks(table, n) if choice.is_at_peaks(table) else _among_survivors(table, n)


def _at_peaks(table: pd.DataFrame, n: int) -> Verdict:
    """The likelihood chooses, so no seed can. The test only says whether even the best fails."""
    rivals = choice.rivals(table)
    best, close = rivals.iloc[0], choice.close_rivals(table)
    survivors = tuple(rivals.label[~rivals.rejected])
    kind: Kind = "several" if close else "one"
    if best.rejected:
        kind = "best rejected" if survivors else "none"
        too = "" if survivors or len(rivals) == 1 else ", like all the rest,"
        tested = (
            f"The test rejects {best.label}{too} at the 5% level, so treat it as an approximation "
            "and check where it misses."
        )
        tested += _sensitivity(n)
    elif n < _FEW_PAIRS:
        kind = "undecided"
        tested = f"The test does not reject it, but {n:,} pairs are too few to tell families apart."
    else:
        tested = f"The test does not reject {best.label}, which does not prove it right."
    text = f"{choice.choice_text(table)} {tested}{rejected_rivals(table)}"
    return Verdict(kind, best.label, survivors, tuple(close), text)


def rejected_rivals(table: pd.DataFrame) -> str:
    """A sentence to append if the best family passes the test and a close rival fails it."""
    close = choice.rivals(table, CLOSE_AIC)
    failed = list(close.label[close.rejected])
    return f" It rejects {listing(failed)}." if failed and not close.rejected.iloc[0] else ""


def _sensitivity(n: int) -> str:
    warning = f" With {n:,} pairs, even a miss too small to matter can be detected."
    return warning if n >= _MANY_PAIRS else ""


def _among_survivors(table: pd.DataFrame, n: int) -> Verdict:
    """By the tie-adjusted AIC, which without ties is AIC."""
    aic = "tie-adjusted AIC" if ties_matter(table) else "AIC"
    distortion = _distortion(table)
    table = table.sort_values("tie_adjusted_aic", kind="stable")
    survivors = table[~table.rejected]
    leader, best = table.iloc[0], (survivors if len(survivors) else table).iloc[0]
    _, *rivals = _front_runners(table, "tie_adjusted_aic")
    kind: Kind
    if len(table) == 1:
        kind, outcome = ("none", "is") if best.rejected else ("undecided", "is not")
        text = f"Only {best.label} was tested, and it {outcome} rejected at the 5% level."
    elif survivors.empty:
        kind = "none"
        text = (
            f"The test rejects all {len(table)} families at the 5% level. {best.label} has the "
            f"lowest {aic}, so treat it as an approximation and check where it misses."
        )
        text += _sensitivity(n)
    elif n < _FEW_PAIRS or len(survivors) == len(table):
        kind = "undecided"
        reason = f"{n:,} pairs are too few" if n < _FEW_PAIRS else "The test is too weak here"
        found = (
            f"{len(survivors)} of {len(table)} are not rejected. Of those, {best.label} has the "
            f"lowest {aic}, which may be chance. Compare what they imply before relying on one."
        )
        if len(survivors) == 1:
            found = f"only {best.label} of {len(table)} is not rejected, but that may be chance."
        text = f"{reason} to tell the families apart: {found}"
    elif len(survivors) == 1:
        kind = "one"
        others = f"the other {len(table) - 1} families" if len(table) > 2 else "the other family"
        text = (
            f"Only {best.label} is not rejected at the 5% level. That does not prove it right, "
            f"but the data speak against {others}."
        )
    else:
        kind = "several"
        text = (
            f"{len(survivors)} of {len(table)} families are not rejected at the 5% level, and of "
            f"those {best.label} has the lowest {aic}. They can differ widely in the tails, so "
            "compare what they imply."
        )
    if rivals:
        text += f" The {aic} cannot separate {best.label} from {listing(rivals, 'or')}."
    if leader.label != best.label:
        text += f" {leader.label} has a lower {aic}, but the test rejects it."
    close = () if survivors.empty else tuple(rivals)
    return Verdict(kind, best.label, tuple(survivors.label), close, text + distortion)


def ties_matter(table: pd.DataFrame) -> bool:
    """Whether the plain AIC would mislead, so that the tie-adjusted one must be shown and named."""
    plain, adjusted = (set(_front_runners(table, aic)) for aic in ("aic", "tie_adjusted_aic"))
    return _ties_are_large(table) or plain != adjusted or bool(_distortion(table))


def _ties_are_large(table: pd.DataFrame) -> bool:
    return bool((table.tie_adjusted_aic - table.aic).abs().max() > CLOSE_AIC)


def _distortion(table: pd.DataFrame) -> str:
    """A warning if the tie-adjusted AIC puts another family first than the plain one does."""
    if _leaders(table, "aic") == _leaders(table, "tie_adjusted_aic"):
        return ""
    ties = "Large ties" if _ties_are_large(table) else "Ties"
    return f" {ties} distort the plain AIC, so do not rely on the table's order."


def _leaders(table: pd.DataFrame, aic: str) -> list[str]:
    """The first family, and the first that is not rejected."""
    table = table.sort_values(aic, kind="stable")
    return [*table.label[:1], *table.label[~table.rejected][:1]]


def _front_runners(table: pd.DataFrame, aic: str) -> list[str]:
    """The best and those close to it: of the survivors, or of all if there are none."""
    field = (table if table.rejected.all() else table[~table.rejected]).sort_values(
        aic, kind="stable"
    )
    return list(field.label[field[aic] <= field[aic].min() + CLOSE_AIC])
