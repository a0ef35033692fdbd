"""An analysis: what the user asked for, as one value that runs and that prints its own Python.

options    what was asked, apart from the data
building   `analyse`, which checks a caller's arguments
analysis   the data with those options, and each result on demand
answering  its four questions
margins    its marginals
plausibility  the copulas that its intervals range over
rivals     the copulas whose answers stand beside the chosen one's
questions  a call that is both run and shown, and the script made of such calls
"""

from kcopula_core.analysis.analysis import Analysis, Measured, knows, supply, with_best_family
from kcopula_core.analysis.building import analyse
from kcopula_core.analysis.options import BEST, Options
from kcopula_core.analysis.questions import Question
from kcopula_core.plausible.no_family import TLL
