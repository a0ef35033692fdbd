"""Simulation studies: what the estimators and the test do over many samples."""

from kcopula_core.studies.accuracy import estimation_errors
from kcopula_core.studies.bias import corner_bias, mean_error
from kcopula_core.studies.power import rejection_rates
from kcopula_core.studies.tradeoff import bias_and_variance
