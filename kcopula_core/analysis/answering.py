"""The questions that an analysis answers in the data's units."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import pandas as pd

from kcopula_core.answers import Conditional, DesignEvent, JointChance, Total
from kcopula_core.answers.conditional import conditional
from kcopula_core.answers.design import design_event
from kcopula_core.answers.grounds import Grounds
from kcopula_core.answers.joint import joint_chance
from kcopula_core.answers.levels import return_levels
from kcopula_core.answers.total import total
from kcopula_core.series.origins import AXES
from kcopula_core.support.checks import check_choice


class Answering(ABC):
    """Each interval allows for the choice of family, its parameters and the marginals together."""

    @property
    @abstractmethod
    def _grounds(self) -> Grounds: ...

    def joint_risk(
        self, x: float, y: float, *, unit: str | Sequence[str] = "quantile", tail: str = "upper"
    ) -> JointChance:
        """How often are both thresholds passed, or either?

        Parameters
        ----------
        x, y : float
            The thresholds. A value may lie beyond the record.
        unit : str or pair of str
            Theirs: "value", "quantile" or "period" (in years), or one for each.
        tail : str
            "upper" asks how often they are exceeded, and "lower" how often they are not.

        Returns
        -------
        JointChance
            Its `.both_period` and other figures each have `.value`, `.low` and `.high`.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> analysis = kc.analyse(kc.simulate("gumbel", 0.5, 100, rng=1), family="gumbel", rng=1)
        >>> round(analysis.joint_risk(50, 50, unit="period").both_period.value)
        86
        """
        return joint_chance(self._grounds, x, y, unit, tail)

    def design_event(
        self, period: float, *, kind: str = "both", tail: str = "upper"
    ) -> DesignEvent:
        """The likeliest event among all those with one joint return period.

        Parameters
        ----------
        period : float
            The return period, in years.
        kind : {"both", "either", "kendall"}
            What comes once in that time: both values are passed, either is, or an event lies
            beyond the curve.
        tail : str
            "upper" for high extremes, and "lower" for low ones.

        Returns
        -------
        DesignEvent
            `.x` and `.y` each have `.value`, `.low` and `.high`. `.events` lie along its curve.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> data = kc.simulate("gumbel", 0.5, 100, rng=1, margins="normal")
        >>> event = kc.analyse(data, "gumbel", marginals="normal", rng=1).design_event(100)
        >>> round(event.x.value, 1), event.matters_most
        (2.0, 'marginals')
        """
        return design_event(self._grounds, period, kind, tail)

    def y_given_x(self, x: float, *, quantile: float = 0.5) -> Conditional:
        """A quantile of y, among the events in which x has this value.

        Parameters
        ----------
        x : float
            In the data's units. It may lie beyond the record.
        quantile : float
            By default, the median.

        Returns
        -------
        Conditional
            `.value`, `.low` and `.high`, the `.median` likewise, and a `.fan` over all x.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> data = kc.simulate("normal", 0.5, 500, rng=1, margins="normal")
        >>> round(kc.analyse(data, "normal", marginals="normal", rng=1).y_given_x(2).value, 1)
        1.5
        """
        return conditional(self._grounds, "x", x, quantile)

    def x_given_y(self, y: float, *, quantile: float = 0.5) -> Conditional:
        """A quantile of x, among the events in which y has this value.

        Parameters
        ----------
        y : float
            In the data's units. It may lie beyond the record.
        quantile : float
            By default, the median.

        Returns
        -------
        Conditional
            As from `y_given_x`.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> data = kc.simulate("normal", 0.5, 500, rng=1, margins="normal")
        >>> round(kc.analyse(data, "normal", marginals="normal", rng=1).x_given_y(2).value, 1)
        1.3
        """
        return conditional(self._grounds, "y", y, quantile)

    def total(
        self, weights: Sequence[float] = (1, 1), *, level: float = 0.99, tail: str = "upper"
    ) -> Total:
        """The quantile of a weighted sum and the mean beyond it: value at risk, and shortfall.

        After `filter_volatility` they are tomorrow's, in returns.

        Parameters
        ----------
        weights : pair of float
            Those of x and of y. One may be negative or 0.
        level : float
            From 0.5 to 0.999999. The quantile is passed with the chance 1 - level.
        tail : str
            With "lower" and the level 0.99, it is the sum's 1% quantile and the mean below it,
            in the sum's own sign.

        Returns
        -------
        Total
            `.quantile` and `.mean_beyond` each have `.value`, `.low` and `.high`.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> data = kc.simulate("normal", 0.5, 500, rng=1, margins="normal")
        >>> analysis = kc.analyse(data, "normal", marginals="normal", rng=1)
        >>> loss = analysis.total((0.5, 0.5), level=0.99, tail="lower")
        >>> round(loss.mean_beyond.value, 1), round(loss.independent_mean_beyond.value, 1)
        (-2.4, -1.8)
        """
        return total(self._grounds, weights, level, tail)

    def return_levels(self, variable: str, *, tail: str = "upper") -> pd.DataFrame:
        """One variable's value at each return period, by its marginal, with a 95% band.

        Parameters
        ----------
        variable : {"x", "y"}
            The column.
        tail : str
            "upper" for high extremes, and "lower" for low ones.

        Returns
        -------
        DataFrame
            The columns period, value, low and high, out to ten times the record's length.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> analysis = kc.analyse(kc.simulate("gumbel", 0.5, 100, rng=1, margins="normal"), rng=1)
        >>> round(float(analysis.return_levels("x")["period"].max()))
        1000
        """
        axis = AXES.index(check_choice(variable, AXES, "variable"))
        return return_levels(self._grounds, axis, tail)
