"""How much evidence the reader asks for, where the same question arises in several places.

Real files break every rule somewhere, so no rule asks for all of its rows. The shares rise with
the harm of a wrong guess. They are judgements, which the tests' awkward files hold in place, and
not estimates. A threshold that serves one rule stands beside that rule.
"""

MAJORITY = 0.5  # enough to choose between two readings, when one of them must be taken
CLEAR_MAJORITY = 0.6  # the same, where titles, headers or footers are among the rows counted
MOST = 0.8  # a regular pattern with gaps, such as a counter from which rows were deleted
NEARLY_ALL = 0.9  # a rule whose only exceptions are stray, such as notes and typing errors
STRAY_SHARE = 0.05  # up to this share of a column's cells may be slips; more have a cause

FEWEST_ALIKE = 3  # two rows or values can agree by chance, so a pattern needs three
FIRST_STEPS = 50  # of a column, which show how it counts on; its later rows are only sampled

PLAUSIBLE_YEARS = (1800, 2100)  # numbers that are taken for years by their values alone
POSSIBLE_YEARS = (1000, 2200)  # numbers that may be years, if a name or the layout says so
