"""Estimates of many samples at once. No formula of the paper lives here, only the speed.

Samples are permutations of ranks that count from 0, as `kcopula_core.samples` describes. Along one
axis, a kernel at u covers a *strip* of ranks. Those below it weigh 1 and those above 0. A *band*
holds the strips' weights for many u. A *smoother* turns samples into estimates.

    bands           strips and their weights
    distinct, sums  the compiled sums over strips
    tied            those for a whole batch of small tied samples
    exact, lattice  the two smoothers, and the choice between them

A loop takes a weight's formula by its number and not as a function. So it is compiled once for all
weights, and Numba can cache it on disk. The loops index with unsigned integers where it matters:
Numba then skips its test for a negative index, which would keep it from using SIMD.
"""
