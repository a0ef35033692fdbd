"""Estimates of many samples at once. No formula of the paper lives here, only the speed.

Ranks count from 0 in this package. A sample is a permutation: entry j is the y rank of the
observation whose x rank is j. Ties are blocks of ranks, within which the order has no effect.

Along one axis, a kernel at u covers a *strip* of ranks. Those below it weigh 1 and those above 0.
A *band* holds the strips' weights for many u. A *smoother* turns samples into estimates.

    blocks, batch   one column's ties; samples that share them, and how they are drawn
    counting        Kendall's tau, and the observations below a point
    bands           strips and their weights
    distinct, sums  the compiled sums over strips
    exact, lattice  the two smoothers, and the choice between them
    parallel        batches on threads
"""
