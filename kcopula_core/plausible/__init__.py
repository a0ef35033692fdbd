"""The copulas that the data do not rule out. An answer's interval is the range of theirs.

copula_set  many copulas, mixtures among them, evaluated at once
sheets      a family, or a mixture of two, laid out by tau and one more coordinate
outline     the edge of the part of a sheet that lies within a limit of AIC
limit       that limit, for the family that gives the estimate
search      those parts of every sheet
no_family   what stands in for them when no family will do
"""
