"""Read tables as people save them, and take a pair of columns from them.

bytes -> encoding, separators | workbooks -> file -> header, body -> table
      -> numbers, durations, zeros, missing, dates -> columns, times, groups
      -> selection, series, joining -> pair, cautions
"""

from kcopula_core.tables.options import Limits, OneSeriesError, ReadOptions, UnclearInputError
from kcopula_core.tables.table import Table, read_table
from kcopula_core.tables.writing import write_csv

__all__ = [
    "Limits",
    "OneSeriesError",
    "ReadOptions",
    "Table",
    "UnclearInputError",
    "read_table",
    "write_csv",
]
