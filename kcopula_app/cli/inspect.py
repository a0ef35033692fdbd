"""`kcopula inspect FILE`: show how a file is read, before anything is estimated from it."""

import argparse
import json
import shlex
import sys
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from kcopula_app.cli.output_files import check_writable
from kcopula_app.cli.pipes import print_safely
from kcopula_app.cli.reading_options import (
    add_reading_options,
    pair_from,
    paths_from,
    tables_from,
    where_from,
)
from kcopula_app.cli.step_options import step_summary
from kcopula_core import Pair
from kcopula_core.series.choosing import choose_columns, sides
from kcopula_core.series.record import dated_table
from kcopula_core.series.steps import suited_step, title_of
from kcopula_core.support.phrases import first_few
from kcopula_core.tables import Table, write_csv
from kcopula_core.tables.groups import groupings, keep_groups
from kcopula_core.tables.values.dates import format_time
from kcopula_core.tables.values.missing import spell_words


def configure(parser: argparse.ArgumentParser) -> None:
    add_reading_options(parser)
    parser.add_argument("--json", action="store_true", help="print the pair's summary as JSON")
    parser.add_argument("--out", type=Path, metavar="FILE", help="also write the pair as CSV")


def run(args: argparse.Namespace) -> None:
    if args.out:
        check_writable(args.out, "--out", paths_from(args))
    tables = tables_from(args)
    kept = keep_groups(tables, where_from(args) or {})
    pair = pair_from(args, kept)
    summary = _summary(pair)
    if args.out:
        args.out.write_text(write_csv(dated_table(pair)), encoding="utf-8")
    if args.json:
        # Notes depend on how the file was saved. Without them, equal data print equal JSON.
        print(json.dumps(summary, indent=2))
        for note in filter(None, (*pair.notes, pair.why_undated)):
            print(f"Note: {note}", file=sys.stderr)
        return
    lines = [line for table in tables for line in _table_lines(table)] + _pair_lines(summary)
    lines += _date_lines(pair)
    lines += [f"Step           {title}"] if (title := title_of(pair)) else []
    lines += [f"Note: {note}" for note in pair.notes]
    lines += [f"Warning: {warning}" for warning in pair.warnings]
    lines += [f"Try: {option}" for option in _remedies(args, kept)]
    lines += [f"Try: --{step}"] if (step := suited_step(pair)) else []
    print_safely("\n".join(lines))


def _summary(pair: Pair) -> dict[str, Any]:
    x, y = pair.values.T
    return {
        "x": pair.names[0],
        "y": pair.names[1],
        "n": pair.n,
        "left_out": pair.n_left_out,
        "tau": float(stats.kendalltau(x, y, method="asymptotic").statistic),
        "spearman": float(stats.spearmanr(x, y).statistic),
        "first": pair.values[0].tolist(),
        "last": pair.values[-1].tolist(),
        "min": pair.values.min(axis=0).tolist(),
        "max": pair.values.max(axis=0).tolist(),
        "events_per_year": pair.events_per_year,
        "warnings": list(pair.warnings),
        **step_summary(pair),
    }


def _table_lines(table: Table) -> list[str]:
    assumed = [f"{key} {value}" for key, value in vars(table.assumed).items() if value is not None]
    columns = [f"{i} {column.name} ({column.kind})" for i, column in enumerate(table.columns)]
    return [
        f"File           {table.name}, {table.n_rows:,} rows",
        f"Read with      {', '.join(assumed)}",
        *([f"Sheets         {first_few(table.sheets, 40)}"] if table.sheets else []),
        f"Columns        {first_few(columns, 40)}",
    ]


def _remedies(args: argparse.Namespace, tables: list[Table]) -> list[str]:
    """The options that answer the warnings of words for zero and of several groups."""
    remedies = []
    for table, positions in sides(tables, choose_columns(tables, args.x, args.y)):
        if words := table.zero_words(positions):
            remedies.append(f"--zeros {shlex.quote(spell_words(words))}")
        for column, values in groupings(table, positions).items():
            remedies.append(f"--where {shlex.quote(f'{column}={values[0]}')}")
    return list(dict.fromkeys(remedies))


def _date_lines(pair: Pair) -> list[str]:
    if pair.times is None:
        return [f"Dates          {f'not read. {pair.why_undated}' if pair.why_undated else 'none'}"]
    seconds = pair.times[~np.isnat(pair.times)].astype("datetime64[s]").astype(np.int64)
    ends = [format_time(float(end(seconds))) for end in (np.min, np.max) if seconds.size]
    rate = f"{pair.rate.per_year:,.6g} ({pair.rate.basis})" if pair.rate else "unknown"
    return [f"Dates          {' to '.join(ends) or 'none'}", f"Events a year  {rate}"]


def _pair_lines(summary: dict[str, Any]) -> list[str]:
    columns = [
        f"{axis:<15}{summary[axis]}: from {summary['min'][i]:.10g} to {summary['max'][i]:.10g}, "
        f"first {summary['first'][i]:.10g}, last {summary['last'][i]:.10g}"
        for i, axis in enumerate("xy")
    ]
    return [
        *columns,
        f"Pairs          {summary['n']:,}",
        f"Rows left out  {summary['left_out']:,}",
        f"Kendall's tau  {summary['tau']:.4f}",
        f"Spearman's rho {summary['spearman']:.4f}",
    ]
