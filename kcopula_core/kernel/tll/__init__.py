"""The estimator TLL: a local log-quadratic density of the normal scores, made into a copula.

It is that of Geenens, Charpentier and Paindaveine (2017). docs/tll.md has the formulas.

    nodes       the points, even in normal scores, between which the density is bilinear
    counts      a sample binned on the nodes, with its ties as rectangles of ranks
    local_fit   the density's formula
    scaling     rows and columns scaled until both margins are uniform
    fit         those steps in turn, repeated while ties are spread
    rule        the automatic bandwidth
    copula      the result, as a copula
    form        all of it for ranked samples, behind `KernelCopula`
"""
