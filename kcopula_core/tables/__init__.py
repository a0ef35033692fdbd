"""Read tables as people save them: from a file's bytes to columns of numbers and dates.

`read_table` in table.py runs three stages:

text/       bytes to cells: the format, the encoding, the separator, a workbook's sheets
layout/     where the header and the rows of data are, among titles, totals and other tables
values/     cells to numbers, dates and missing values, and what each column is for

The first two look at what cells hold in order to decide, so they import values/, and not each
other. All three build on:

cells         `Cells`, all of a file's cells, and `CellList`, some of them
read_options  what the user may settle, the limits on size, and the reader's errors
evidence      the shares and counts that several rules ask for

These work on a finished `Table`:

times       which columns date the rows, and warnings about those dates
groups      the column that names several sites, and keeping one of them
codes       missing codes as the user types them

writing.py writes CSV. `kcopula_core.series` takes a pair of columns out of a table.
"""

from kcopula_core.tables.read_options import Limits, OneSeriesError, ReadOptions, UnclearInputError
from kcopula_core.tables.table import Table, read_table
from kcopula_core.tables.writing import write_csv
