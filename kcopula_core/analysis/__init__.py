"""An analysis: what the user asked for, as one value that runs and that prints its own Python.

options       what was asked, apart from the data
building      `analyse`, which checks a caller's arguments
analysis      the class that callers hold, which is made of the next three
results       the data with those options, and each result on demand
answering     the questions that it answers in the data's units
examining     the closer looks at its fit
margins       its marginals
plausibility  the copulas that its intervals range over
rivals        the copulas whose answers stand beside the chosen one's
questions     a call that is both run and shown, and the script made of such calls
"""

from kcopula_core.analysis.analysis import Analysis
from kcopula_core.analysis.building import analyse
from kcopula_core.analysis.examining import Measured
from kcopula_core.analysis.options import BEST, Options
from kcopula_core.analysis.questions import Question
from kcopula_core.analysis.results import knows, supply, with_best_family
from kcopula_core.plausible.no_family import TLL
