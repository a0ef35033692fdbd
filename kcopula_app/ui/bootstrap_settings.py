"""The settings of a test, which the Test and Apply pages share."""

from kcopula_app.settings.declarations import Choice, Number
from kcopula_app.settings.family_settings import shape_names
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.samples.tie_blocks import TieBlocks
from kcopula_core.testing.ranking import LIKELIHOOD
from kcopula_core.testing.statistics import COMBINED, TEST_STATISTICS

_TESTABLE = {key: one for key, one in ESTIMATORS.items() if one.standard and one.can_be_tested}
RANKED_FAMILIES = {"all": "all", "classic": None}  # a link's word, and the library's


class _TestableEstimator(Choice):
    """A link may name an estimator that other pages have. It then gets the test's own refusal."""

    def check(self, raw: object) -> str:
        if isinstance(raw, str) and raw in ESTIMATORS and not ESTIMATORS[raw].can_be_tested:
            ESTIMATORS[raw].smoother(TieBlocks.untied(2), TieBlocks.untied(2))
        return super().check(raw)


METHOD = _TestableEstimator(
    "method",
    "Estimator",
    {key: f"{one.label} ({one.name})" for key, one in _TESTABLE.items()},
    "lls",
    help="estimators",
    shared=True,
)
SEED = Number("seed", "Seed", 0, 2**32 - 1, 1, whole=True, shared=True)

# The families that are ranked, and among which the best is found.
CANDIDATE_SETTINGS = (
    Choice(
        "families",
        "Families in the ranking",
        {"all": "All", "classic": "Classic"},
        "all",
        buttons=True,
        hint="Classic leaves out BB1, BB7 and Tawn.",
        help="families",
        shared=True,
        first_default="classic",
    ),
    # Apart from `df`, so that choosing another family leaves the ranking as it is.
    Number(
        "student_df",
        "Student's df in the ranking",
        1,
        1000,
        "fit",
        words=("fit",),
        hint="A number, or “fit” to estimate it.",
        shared=True,
        first_default=4,
    ),
)
TEST_SETTINGS = (
    METHOD,
    Choice(
        "statistic",
        "Statistic",
        {key: one.label for key, one in TEST_STATISTICS.items()},
        COMBINED,
        buttons=True,
        help="statistics",
        shared=True,
        first_default="cm",
    ),
    Choice(
        "test_fit",
        "The test fits by",
        {"tau": "Tau", LIKELIHOOD: "Likelihood"},
        "tau",
        buttons=True,
        hint="By tau, it catches more wrong families.",
        help="test",
        shared=True,
        shown_if={"fit": [LIKELIHOOD]},
    ),
    Number(
        "bandwidth",
        "Bandwidth h",
        0.001,
        max(one.max_bandwidth or 0 for one in _TESTABLE.values()),
        "auto",
        words=("auto", "paper"),
        hint="“auto”, “paper” or a number.",
        help="bandwidth",
        shared=True,
        shown_if={"method": [key for key, one in _TESTABLE.items() if one.max_bandwidth]},
    ),
    # Fewer than 19 cannot give a p-value of 5%.
    Number("n_resamples", "Resamples", 19, 1_000_000, 999, whole=True, shared=True),
    SEED,
    *CANDIDATE_SETTINGS,
)
CANDIDATE_NAMES = tuple(setting.name for setting in CANDIDATE_SETTINGS)
RANKING_NAMES = (
    *("fit", "test_fit", *CANDIDATE_NAMES),
    *("method", "statistic", "bandwidth", "n_resamples", "seed"),
)
SINGLE_NAMES = (*shape_names(), *RANKING_NAMES)
