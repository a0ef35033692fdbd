"""The questions that an analysis answers in the data's units."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from kcopula_core.analysis.results import Results
from kcopula_core.analysis.rivals import Judged, with_rivals
from kcopula_core.answers import Conditional, DesignEvent, JointChance, Total
from kcopula_core.answers.conditional import conditional
from kcopula_core.answers.design import design_event
from kcopula_core.answers.grounds import Grounds
from kcopula_core.answers.joint import joint_chance
from kcopula_core.answers.levels import return_levels
from kcopula_core.answers.total import total
from kcopula_core.risk import JointRisk, joint_risk
from kcopula_core.risk.scenarios import check_scenarios, draw_scenarios
from kcopula_core.risk.side_by_side import column_names, tail_doubts
from kcopula_core.risk.thresholds import thresholds
from kcopula_core.series.origins import AXES
from kcopula_core.support.checks import check_choice
from kcopula_core.types import Floats, Seed


class Answering(Results):
    """Each interval allows for the choice of family, its parameters and the marginals together."""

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

    def risk_by_family(
        self,
        x: float,
        y: float,
        *,
        unit: str | Sequence[str] = "quantile",
        tail: str = "upper",
        rivals: bool | None = None,
        n_resamples: int = 499,
    ) -> JointRisk:
        """`kc.joint_risk` for this analysis: empirical marginals, and each family's own interval.

        Such an interval assumes that its family is right. `joint_risk` does not.

        Parameters
        ----------
        x, y, unit, tail, n_resamples
            As in `kc.joint_risk`.
        rivals : bool, optional
            Whether the table also has the other families that the test does not reject. They need
            the ranking, so by default they come only with the best family.

        Returns
        -------
        JointRisk
            Its `.both_period` and other figures each have `.value`, `.low` and `.high`.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> analysis = kc.analyse(kc.simulate("gumbel", 0.5, 100, rng=1), family="gumbel", rng=1)
        >>> round(analysis.risk_by_family(50, 50, unit="period").both_period.value)
        86
        """
        options, pair, rate = self.options, self.pair, self._rate
        # A bad question is refused at once, and not after the ranking.
        thresholds(self.sample, (x, y), unit, tail, rate.per_year, column_names(pair, None))
        verdicts: list[Judged] = [(self.family_fit, None)]
        if options.chooses_family if rivals is None else rivals:
            verdicts = with_rivals(self.family_fit, self.ranking)
        risk = joint_risk(
            self.sample,
            [copula for copula, _ in verdicts],
            x,
            y,
            unit=unit,
            tail=tail,
            events_per_year=rate.per_year,
            method=options.method,
            bandwidth=options.bandwidth,
            fit=options.fit,
            n_resamples=n_resamples,
            rng=options.rng,
            names=pair.names,
            progress=self.progress,
        )
        rejected = tuple(is_rejected for _, is_rejected in verdicts)
        notes = (*tail_doubts(pair, tail), *risk.notes, rate.statement)
        return replace(risk, rate=rate, rejected=rejected, notes=notes)

    def scenarios(self, n: int, rng: Seed = None) -> Floats:
        """Simulate events from the copula and the marginals, which may lie beyond the record.

        Parameters
        ----------
        n : int
            The number of scenarios, up to 10,000,000.
        rng : int or Generator, optional
            Their seed. By default it is the analysis's.

        Returns
        -------
        ndarray of shape (n, 2)
            The scenarios, in the data's units.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> analysis = kc.analyse([(1, 10), (2, 30), (3, 20), (4, 40)], family="gumbel")
        >>> analysis.scenarios(2, rng=1).tolist()
        [[3.0, 30.0], [1.0, 20.0]]
        """
        n, seed = check_scenarios(n), self.options.rng if rng is None else rng
        return draw_scenarios(self.marginals, self.copula, n, seed)

    @property
    def _grounds(self) -> Grounds:
        return Grounds(
            self.pair,
            self.sample,
            self._rate,
            self.marginals,
            redraws=lambda: self.redraws,
            copula=lambda: self.copula,
            plausible=lambda: self.plausible,
        )
