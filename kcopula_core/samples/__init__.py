"""Observations as the statistics see them: ranks, their ties, and batches of resamples.

Ranks count from 0. A sample is a permutation: entry j is the y rank of the observation whose x rank
is j. Ties are blocks of ranks, within which the order has no effect.
"""
