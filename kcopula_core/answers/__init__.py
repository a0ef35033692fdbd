"""The four questions, each answered in the data's units with one interval.

grounds      what every answer rests on: the copula, its plausible rivals and the marginals
interval     how their errors make one interval
answer       what all answers have, and what is said beside them
joint        how often are both passed, or either?
design       what is the T-year design event?
conditional  given this x, what of y?
total        how bad can a weighted sum get?
levels       each marginal against its data
"""

from kcopula_core.answers.answer import Answer
from kcopula_core.answers.conditional import Conditional
from kcopula_core.answers.design import KINDS, DesignEvent
from kcopula_core.answers.joint import JointChance
from kcopula_core.answers.total import Total
