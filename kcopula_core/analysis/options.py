"""What an analysis is asked to do. It holds no data, so it can name a job or a stored result."""

from dataclasses import dataclass, replace
from typing import Any, Self

from kcopula_core.families import FAMILIES
from kcopula_core.families.building import own_parameters
from kcopula_core.fitting.fitter import FITS
from kcopula_core.kernel.estimators import Bandwidth
from kcopula_core.marginals import AUTO, MARGINALS
from kcopula_core.plausible.no_family import TLL
from kcopula_core.support.checks import check_choice, check_rate, check_resamples, listed
from kcopula_core.support.errors import InputError
from kcopula_core.testing.ranking import LIKELIHOOD
from kcopula_core.testing.statistics import COMBINED, TEST_STATISTICS

BEST = "best"

# Such as (("df", 7),). A dict could be changed, and could not be hashed.
Parameters = tuple[tuple[str, float | str], ...]


@dataclass(frozen=True, kw_only=True)
class Options:
    """The arguments of `analyse`, which describes each."""

    family: str = BEST
    flip: str | None = None
    parameters: Parameters = ()
    families: str | tuple[str, ...] | None = "all"
    ranking_parameters: Parameters = ()
    fit: str = LIKELIHOOD
    test_fit: str | None = None
    marginals: str | tuple[str, ...] = AUTO
    events_per_year: float | None = None
    method: str = "lls"
    statistic: str = COMBINED
    bandwidth: Bandwidth = AUTO
    n_resamples: int = 999
    rng: int = 1

    def __post_init__(self) -> None:
        check_choice(self.family, [BEST, *FAMILIES, TLL], "family")
        if self.flip is not None and self.chooses_family:
            raise InputError("Every flip is tried for the best family. Name a family, or no flip.")
        check_choice(self.fit, FITS, "fit")
        check_choice(self.fit_in_tests, FITS, "fit")
        if len(self.marginal_keys) != 2:
            raise InputError("Give one kind of marginal, or one for each of the two columns.")
        if self.events_per_year is not None:
            check_rate(self.events_per_year)
        check_choice(self.statistic, TEST_STATISTICS, "statistic")
        check_resamples(self.n_resamples)

    @property
    def chooses_family(self) -> bool:
        """Beside the kernel estimate too, it is the best family that is fitted and tested."""
        return self.family in (BEST, TLL)

    @property
    def of_a_test(self) -> dict[str, Any]:
        """The arguments of `goodness_of_fit`, apart from its family."""
        names = "method", "statistic", "bandwidth", "n_resamples", "rng"
        return {"fit": self.fit_in_tests, **{name: getattr(self, name) for name in names}}

    @property
    def fit_in_tests(self) -> str:
        """A fit by likelihood bends towards the data, and so hides much of a miss from the test."""
        return self.test_fit or ("tau" if self.fit == LIKELIHOOD else self.fit)

    @property
    def marginal_keys(self) -> list[str]:
        """One for each column."""
        keys = [check_choice(key, [AUTO, *MARGINALS], "marginal") for key in listed(self.marginals)]
        return keys * (2 if len(keys) == 1 else 1)

    def naming(self, family: str, flip: str | None) -> Self:
        """These options, with one row of their ranking as the family."""
        given = own_parameters(family, dict(self.ranking_parameters))
        parameters = tuple((name, value) for name, value in given.items() if value is not None)
        return replace(self, family=family, flip=flip, parameters=parameters)
