"""What the combined test's departures mean, in words, and which families they point to."""

from collections.abc import Mapping
from dataclasses import dataclass

from kcopula_core.families import FAMILIES, Copula
from kcopula_core.families.building import copula_model, model_to_fit, offered_flips
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.samples.ranks import RankedSample
from kcopula_core.support.phrases import listing
from kcopula_core.types import Floats

LARGE = 2.0  # in standard deviations: chance passes it one time in twenty

_MOST_NAMED = 2
_OUT_OF_REACH = 3.0  # standard deviations of the resamples' tau
_SIMPLE_FAMILIES = "normal", "frank", "student", "gumbel", "clayton", "joe"
_ALONG = "low values come together more often", "high values come together more often"
_ACROSS = "low x comes with high y more often", "high x comes with low y more often"


@dataclass(frozen=True)
class Departure:
    """Each pair of meanings is that of a negative departure, and that of a positive one."""

    label: str
    meanings: tuple[str, str]
    under_negative_tau: tuple[str, str] | None = None  # y is then read upside down


DEPARTURES = {
    "strength": Departure("Strength", ("the extremes agree less", "the extremes agree more")),
    "tail_asymmetry": Departure("Tail asymmetry", _ALONG, _ACROSS),
    "tail_weight": Departure("Tail weight", ("both tails are looser", "both tails are tighter")),
    "asymmetry": Departure("Asymmetry", _ACROSS, _ALONG),
}


def meanings(key: str, tau: float) -> tuple[str, str]:
    """What a negative and a positive departure mean, in data with this tau."""
    departure = DEPARTURES[key]
    return (departure.under_negative_tau if tau < 0 else None) or departure.meanings


def reason(
    sample: RankedSample, copula: Copula, departures: Mapping[str, float], null_taus: Floats
) -> str:
    """Why the test rejects this copula, and what to try in its place."""
    large = sorted(
        (key for key, size in departures.items() if abs(size) >= LARGE),
        key=lambda key: -abs(departures[key]),
    )
    # Strength rises with either tail, so it is named only if no other departure is large.
    named = ([key for key in large if key != "strength"] or large)[:_MOST_NAMED]
    tau, can_miss_tau = copula.tau, copula.at_limit or not copula.parameters
    if can_miss_tau and abs(sample.tau - null_taus.mean()) > _OUT_OF_REACH * null_taus.std():
        named, tau = [], sample.tau
        found = f"the data's Kendall's tau, {tau:.2f}, is beyond what {copula.label} can reach"
    elif named:
        clauses = [meanings(key, sample.tau)[departures[key] > 0] for key in named]
        found = f"{', and '.join(clauses)}{',' * (len(clauses) > 1)} than {copula.label} allows"
    else:
        found = (
            f"no one departure is large, but on the whole the data lie further from {copula.label} "
            "than chance allows"
        )
    simple = _likeliest_simple(sample, copula, tau)
    flexible = [_flexible(key, departures[key], sample.tau, simple or copula) for key in named]
    labels = [label for label in (simple and simple.label, *flexible) if label]
    others = [label for label in dict.fromkeys(labels) if label != copula.label][:_MOST_NAMED]
    advice = f"; try {listing(others, 'or')}" if others else ""
    return f"{found[0].upper()}{found[1:]}{advice}."


def _likeliest_simple(sample: RankedSample, tested: Copula, tau: float) -> Copula | None:
    """Of the usual families at this tau, unless the tested copula is likelier than all."""
    models = [copula_model(key, flip) for key in _SIMPLE_FAMILIES for flip in offered_flips(key)]
    rivals = [each.fit_tau(tau) for each in models if each.reach[0] <= tau <= each.reach[1]]
    best = max([tested, *rivals], key=Likelihood(sample.batch, censored=True).of)
    return None if (best.family, best.flip) == (tested.family, tested.flip) else best


def _flexible(key: str, departure: float, tau: float, likeliest: Copula) -> str | None:
    """The family whose second parameter is there for this departure."""
    upright, turned = (None, "both") if tau >= 0 else ("y", "x")
    if key == "tail_asymmetry":
        return model_to_fit("bb1", upright).label
    if key == "asymmetry":
        # Tawn's one tight tail is at high x. To move it to low x, Tawn is turned by a half, which
        # also changes the sign of its asymmetry.
        is_turned = _is_tighter_at_low_x(likeliest)
        family = "tawn-x" if (departure > 0) != is_turned else "tawn-y"
        return model_to_fit(family, turned if is_turned else upright).label
    if key == "tail_weight" and departure > 0 and likeliest.family != "student":
        return FAMILIES["student"].label
    return None


def _is_tighter_at_low_x(copula: Copula) -> bool:
    lower, upper, _ = copula.model.formulas.tails(*copula.parameters.values())
    return lower != upper and (lower > upper) != (copula.flip in ("x", "both"))
