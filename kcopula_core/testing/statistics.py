"""The statistics that a test can use: the paper's distances, and CM combined with four moments."""

from dataclasses import replace

from kcopula_core.kernel.distances import STATISTICS

COMBINED = "combined"

TEST_STATISTICS = {
    COMBINED: replace(
        STATISTICS["cm"], key=COMBINED, label="Combined", name="CM with four tail moments"
    ),
    **STATISTICS,
}


def distance_key(statistic: str) -> str:
    """The distance that this statistic measures on each sample."""
    return "cm" if statistic == COMBINED else statistic
