"""What a copula says about two extremes at once."""

from kcopula_core.risk.curves import return_period_curves
from kcopula_core.risk.probabilities import joint_probabilities, return_periods
from kcopula_core.risk.scenarios import scenarios
from kcopula_core.risk.side_by_side import JointRisk, joint_risk
from kcopula_core.risk.thresholds import TAILS, UNITS, Threshold, threshold
