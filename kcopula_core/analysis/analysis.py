"""The analysis that callers hold. Its results and its questions come from its base classes."""

from dataclasses import dataclass
from typing import Any

from kcopula_core.analysis.answering import Answering
from kcopula_core.analysis.examining import Examining
from kcopula_core.analysis.options import BEST
from kcopula_core.analysis.questions import Question, script
from kcopula_core.fitting.fitter import fit_notes
from kcopula_core.plausible.no_family import TLL


@dataclass(frozen=True)
class Analysis(Answering, Examining):
    """Data, and what is asked about them. Make one with `analyse`.

    A result is computed when it is first used, and then kept. So the copula of a named family
    costs one fit, and that of the best family a fit of each.

    Attributes
    ----------
    pair : Pair
        The data.
    options : Options
        The arguments of `analyse`, with the seed that was drawn if none was given.
    copula : Copula or EstimatedCopula
        The named family's fit, the best family's, or the kernel estimate for "tll".
    family_fit : Copula
        The same, but the best family's for "tll". It is what the tests and diagnostics examine.
    marginals : tuple of Marginal
        The distributions of x and of y, each with `cdf`, `sf`, `ppf` and `pdf`.
    test : GoodnessOfFit
        The test of that copula's family. By default it fits the family by tau.
    fits : DataFrame
        The ranking without its tests. It needs no seed, and is far quicker.
    ranking : DataFrame
        The table of `rank_families`.
    verdict : Verdict
        What the ranking shows: `.best`, `.close`, `.rejected`, `.survivors`, and `.text` in words.
    misses : Misses
        Where the copula misses the data: `.tails`, `.extremes`, `.k` and `.chi`.
    notes : tuple of str
        What a reader should know about the data, the copula and the marginals.
    plausible, redraws
        For the library's own use: the copulas and the marginals that an interval ranges over.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> analysis = kc.analyse(kc.simulate("clayton", 0.5, 200, rng=1), family="clayton", rng=1)
    >>> round(analysis.copula.tau, 2), analysis.test.pvalue > 0.05
    (0.46, True)
    """

    @property
    def notes(self) -> tuple[str, ...]:
        chosen = [self.verdict.text] if self.options.family == BEST else []
        is_kernel = self.options.family == TLL
        about_fit = [] if is_kernel else fit_notes(self.sample, self.family_fit, self.options.fit)
        marginals = [note for one in self.marginals for note in (*one.notes, *one.warnings)]
        return (*self.pair.notes, *self.pair.warnings, *chosen, *about_fit, *marginals)

    def to_python(self, *asked: str | Question[Any]) -> str:
        """Write a script that repeats this analysis. Nothing is computed to write it.

        Parameters
        ----------
        *asked : str
            The results that it prints, such as "test" and "ranking". By default, the copula.

        Returns
        -------
        str
            The script. It reads the same file, or else holds the values, up to 2,000 pairs.

        Examples
        --------
        >>> import kcopula_core as kc
        >>> analysis = kc.analyse(kc.simulate("gumbel", 0.5, 100, rng=1), family="joe", rng=7)
        >>> print(*analysis.to_python("test").splitlines()[-3:], sep="\\n")
        analysis = kc.analyse(data, family="joe", rng=7)
        test = analysis.test
        print(test.statistic, test.pvalue)
        """
        return script(self.pair, self.options, asked or ["copula"])
