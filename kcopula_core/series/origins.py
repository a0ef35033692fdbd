"""What a pair remembers of the step that made it, for answers that depend on that step."""

from dataclasses import dataclass, field

from kcopula_core.series.rate import Times
from kcopula_core.types import Floats

AXES = ("x", "y")
LOWS = (*AXES, "both")


def is_low(low: str | None, column: int) -> bool:
    """Whether this choice of low variables takes in column 0 or 1."""
    return low in (AXES[column], "both")


@dataclass(frozen=True, eq=False)
class Events:
    """How events were taken from a record. A pair has this as `events`.

    Attributes
    ----------
    title : str
        Such as "33 annual maxima of Rainfall, with OsWL".
    lead : {"x", "y"} or None
        The variable that picked each event's time.
    low : {"x", "y", "both"} or None
        The variables whose smallest values were taken, and not their largest.
    window_days : float
        How far from the lead's peak the other variable's extreme was looked for.
    threshold, separation_days : float or None
        Those that were used, for peaks over a threshold.
    times : ndarray of datetime64, of shape (n, 2)
        When each event's x and y were observed.
    """

    title: str
    lead: str | None
    low: str | None
    window_days: float
    threshold: float | None
    separation_days: float | None
    times: Times = field(repr=False)

    @property
    def tail(self) -> str | None:
        """The tail in which both are extreme, unless one is low and the other high."""
        return {None: "upper", "both": "lower"}.get(self.low)

    def doubt_about(self, tail: str) -> str | None:
        """A warning, if a question about this tail is about the mildest of the events."""
        if self.tail is None:
            return (
                f"These events have a low {self.low} and a high {'y' if self.low == 'x' else 'x'}, "
                "but this question is about the same tail of both. To ask about the extremes, "
                f"negate {self.low} in the file and take high values."
            )
        if tail == self.tail:
            return None
        return (
            f"These events are {'low' if self.low else 'high'} extremes, so their {tail} tail "
            f"holds the mildest ones. Ask about the {self.tail} tail."
        )


@dataclass(frozen=True, eq=False)
class Volatility:
    """The GARCH(1,1) fits behind filtered returns. A pair has this as `volatility`.

    The next step's returns are ``mean + forecast * residuals``.

    Attributes
    ----------
    title : str
        Such as "1,262 filtered returns of INTC and MSFT".
    mean : ndarray of shape (2,)
        Each column's mean return.
    forecast : ndarray of shape (2,)
        Each column's standard deviation at the step after the last row.
    history : ndarray of shape (n, 2)
        The standard deviation at each row.
    parameters : tuple of dict
        Each column's omega, alpha and beta, and the df of its Student errors.
    """

    title: str
    mean: Floats
    forecast: Floats
    history: Floats = field(repr=False)
    parameters: tuple[dict[str, float], ...]
