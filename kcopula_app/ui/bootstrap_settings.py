"""The settings of a test, which the Test and Apply pages share."""

from kcopula_app.settings.declarations import Choice, Number
from kcopula_app.settings.family_settings import shape_names
from kcopula_core.kernel.distances import STATISTICS
from kcopula_core.kernel.estimators import ESTIMATORS

_TESTABLE = {key: one for key, one in ESTIMATORS.items() if one.standard and one.rank_based}

METHOD = Choice(
    "method",
    "Estimator",
    {key: f"{one.label} ({one.name})" for key, one in _TESTABLE.items()},
    "lls",
    help="estimators",
    shared=True,
)
SEED = Number("seed", "Seed", 0, 2**32 - 1, 1, whole=True, shared=True)

TEST_SETTINGS = (
    METHOD,
    Choice(
        "statistic",
        "Statistic",
        {key: one.label for key, one in STATISTICS.items()},
        "cm",
        buttons=True,
        help="statistics",
        shared=True,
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
    # Apart from `df`, so that choosing another family leaves the ranking as it is.
    Number(
        "student_df",
        "Student's df in the ranking",
        1,
        1000,
        4,
        words=("fit",),
        hint="A number, or “fit” to estimate it.",
        shared=True,
    ),
)
_COMMON_NAMES = ("fit", "method", "statistic", "bandwidth", "n_resamples", "seed")
SINGLE_NAMES = (*shape_names(), *_COMMON_NAMES)
RANKING_NAMES = ("student_df", *_COMMON_NAMES)
