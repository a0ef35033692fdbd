"""Questions to an analysis, and the script that asks them again."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pprint import pformat
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from kcopula_core.analysis.options import Options
from kcopula_core.families import Copula, known_parameters
from kcopula_core.series.pair import Pair
from kcopula_core.support.checks import check_choice
from kcopula_core.support.python_source import python_call, python_literal

Answer = TypeVar("Answer")
Arguments = ParamSpec("Arguments")

_MOST_PAIRS_IN_A_SCRIPT = 2_000

# Each result of an analysis: what a script calls it, and what the script prints of it.
_ATTRIBUTES = {
    "copula": ("copula", "copula"),
    "verdict": ("verdict", "verdict.text"),
    "fits": ("fits", "fits.to_string()"),
    "ranking": ("ranking", "ranking.to_string()"),
    "test": ("test", "test.statistic, test.pvalue"),
    "misses": ("misses", "misses.extremes.to_string()"),
}
_METHODS = {
    "joint_risk": ("risk", "risk.both, risk.both_period, *risk.notes"),
    "risk_by_family": ("risk", "risk.table.to_string()"),
    "design_event": ("event", "event.x, event.y, *event.notes"),
    "y_given_x": ("y", "y.value, y.low, y.high, *y.notes"),
    "x_given_y": ("x", "x.value, x.low, x.high, *x.notes"),
    "total": ("total", "total.quantile, total.mean_beyond, *total.notes"),
    "compare": ("measured", "measured"),
    "pvalue_curve": ("curve", "curve.to_string()"),
}
_NEED_NO_RATE = ("compare", "pvalue_curve", "band")


class Question(Generic[Answer]):
    """A call of one of an analysis's methods. It is both run and shown, so the two cannot differ.

    `Question(Analysis.scenarios, 100, rng=2)` is asked of an analysis by calling it, and stands in
    that analysis's script as `analysis.scenarios(100, rng=2)`.
    """

    def __init__(
        self,
        method: Callable[Concatenate[Any, Arguments], Answer],
        /,
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> None:
        self.name, self._arguments, self._keywords = method.__name__, arguments, keywords

    def __call__(self, analysis: object) -> Answer:
        return getattr(analysis, self.name)(*self._arguments, **self._keywords)

    def __repr__(self) -> str:
        """Its source, which also serves as its key in a cache."""
        given = {name: value for name, value in self._keywords.items() if value is not None}
        return _call(self.name, *map(_literal, self._arguments), **given)


def script(pair: Pair, options: Options, asked: Sequence[str | Question[Any]]) -> str:
    """Python that loads the pair, builds the analysis, and prints each result that is asked for."""
    questions = (each.name for each in asked if isinstance(each, Question))
    if not pair.python or any(name not in _NEED_NO_RATE for name in questions):
        # The script may load the values without their dates, so it is told the rate that they give.
        options = replace(options, events_per_year=options.events_per_year or pair.events_per_year)
    lines = [pair.python or _loading(pair), f"analysis = {_analyse_call(options)}"]
    for each in asked:
        if isinstance(each, Question):
            variable, printed = _METHODS.get(each.name, (each.name, each.name))
        else:
            variable, printed = _ATTRIBUTES[check_choice(each, _ATTRIBUTES, "result")]
        lines += [f"{variable} = analysis.{each}", f"print({printed})"]
        if variable in ("risk", "event") and not options.events_per_year:
            lines.insert(-1, "# With no events a year, the periods count rows.")
    return "\n".join(lines)


def _analyse_call(options: Options) -> str:
    """It always names the family and the seed, and otherwise only what is not the default."""
    defaults = vars(Options()) | {"family": None, "rng": None}
    changed = {name: value for name, value in vars(options).items() if value != defaults[name]}
    usual = {(name, one.default_in(options.fit)) for name, one in known_parameters().items()}
    own, in_ranking = (
        {name: value for name, value in changed.pop(field, ()) if (name, value) not in usual}
        for field in ("parameters", "ranking_parameters")
    )
    apart = {} if in_ranking == own else {"ranking_parameters": in_ranking}
    return _call("kc.analyse", "data", **changed, **own, **apart)


def _loading(pair: Pair) -> str:
    """For data that came from no file or call that a script could repeat."""
    if pair.n > _MOST_PAIRS_IN_A_SCRIPT:
        return f"import kcopula_core as kc\n\n# First put the {pair.n:,} pairs in `data`."
    values = pformat(pair.values.tolist(), compact=True, width=100)
    return f"import kcopula_core as kc\n\ndata = kc.Pair.of(\n{values},\n{pair.names!r})"


def _call(function: str, /, *arguments: str, **keywords: object) -> str:
    named = (f"{name}={_literal(value)}" for name, value in keywords.items())
    return python_call(function, *arguments, *named)


def _literal(value: object) -> str:
    if isinstance(value, Copula):
        return python_call("kc.copula", f'"{value.family}"', flip=value.flip, **value.parameters)
    return python_literal(value)
