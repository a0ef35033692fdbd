"""The declaration of a family's parameter beyond theta."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kcopula_core.types import Floats

AS_INFINITE = 1e8  # what a search takes for a parameter whose limit is another family


class Scale(NamedTuple):
    """A rising change of variable, and its inverse."""

    forward: Callable[[Floats], Floats]
    back: Callable[[Floats], Floats]


def _minus_reciprocal(x: Floats) -> Floats:
    return -1 / x


# A parameter is searched on the scale that makes its log-likelihood nearly a parabola.
ARCSINH = Scale(np.arcsinh, np.sinh)  # even near 0, and logarithmic far from it
ARCTANH = Scale(np.arctanh, np.tanh)
LOGARITHM = Scale(np.log, np.exp)
RECIPROCAL = Scale(_minus_reciprocal, _minus_reciprocal)


@dataclass(frozen=True)
class Parameter:
    """A parameter beyond theta. `name` is its keyword in calls, and `label` heads its control.

    `bounds` holds its valid values and `fitted_range` those that a fit searches, ends included.
    A copula that is given no value has the `usual` one.

    A fit estimates the parameter unless it is given a number, and a test estimates it again in
    each resample. One with a `held_note` is held instead, in every fit but "likelihood": it stays
    at `usual` unless it is given a number or "fit", and the resamples keep the data's value. After
    "fit", a test carries that note.

    A parameter with `fewest_pairs` is the share of the pairs that the dependence acts on. The peak
    of a likelihood is sought only where that share is at least so many pairs, or half of them.
    """

    name: str
    label: str
    bounds: tuple[float, float]
    fitted_range: tuple[float, float]
    usual: float
    in_label: str = "{name} {value:.3g}"  # how a copula's label shows a value that is held
    held_note: str = ""
    scale: Scale = ARCSINH
    fewest_pairs: int = 0

    def least_for(self, n: float) -> float:
        """The lower end of `fitted_range`, for a peak of the likelihood of n pairs."""
        least = self.fitted_range[0]
        return max(least, min(self.fewest_pairs / n, 0.5)) if self.fewest_pairs else least

    @property
    def is_held(self) -> bool:
        return bool(self.held_note)

    @property
    def when_fitting(self) -> float | str:
        """What a fit other than "likelihood" takes if it is given nothing for this parameter."""
        return self.usual if self.is_held else "fit"

    def default_in(self, fit: str) -> float | str:
        """What this fit takes if it is given nothing for this parameter."""
        return "fit" if fit == "likelihood" else self.when_fitting
