"""From dated columns to pairs, and from one pair to another.

pair        `Pair`, the value that the statistics take, and `Pair.step`, which makes one of another
rate        how many rows make a year
cautions    warnings of ties, trends and serial dependence
annual      a step: annual maxima
peaks       a step: peaks over a threshold
volatility  a step: the residuals of GARCH(1,1)
steps       the registry of those three, and which suits a pair
record      the complete rows in order of time, from which the three start
gaps        the missing time in rows that keep no single step
events      what annual maxima and peaks share
storms      the events beyond any threshold, and how many they are
persistence how long a column remembers its past
origins     what a pair remembers of its step

These know nothing of files. The others take a pair out of tables:

reading     `read_pair`, which calls the rest in turn
choosing    which two columns
selection   which rows, with an account of those that were left out
script      the Python that reads the same pair again
returns     a step on the way: differences and log returns
joining     two files, by date or by row
dating      the dates of the chosen rows
censoring   a warning of a column that flags values as capped

This file imports nothing, so that importing `Pair` does not import the reader.
"""
