"""`kcopula reproduce`: compute a table or figure of the paper afresh."""

import argparse
import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from kcopula_app.cli.output_files import check_writable
from kcopula_app.cli.progress import progress_bar
from kcopula_app.report.paper_figures import figure1_html, figure2_html
from kcopula_core.studies import paper, published
from kcopula_core.studies.plans import Study
from kcopula_core.support.parallel import MAX_WORKERS
from kcopula_core.tables import write_csv

_CLOSE_POINTS = 5


def _compare_tables(cells: pd.DataFrame) -> str:
    both = published.beside_tables(cells)
    gaps = (both.rejection_percent - both.paper_percent).abs().round(6)
    close = (gaps <= _CLOSE_POINTS).mean()
    return (
        f"Over {len(gaps)} cells, the mean gap to the paper is {gaps.mean():.2f} points and the "
        f"largest {gaps.max():.1f}; {close:.1%} are within {_CLOSE_POINTS}."
    )


def _compare_table1(ratios: pd.DataFrame) -> str:
    both = published.beside_table1(ratios)
    gaps = (both.ratio - both.paper_ratio).abs()
    return (
        f"Over {len(gaps)} ratios, the mean gap to the paper is {gaps.mean():.2f} and the largest "
        f"{gaps.max():.2f}."
    )


class Target(NamedTuple):
    study: Study
    write: Callable[[pd.DataFrame], str]
    compare: Callable[[pd.DataFrame], str] | None = None


TARGETS = {
    "tables": Target(paper.tables, write_csv, _compare_tables),
    "table1": Target(paper.table1, write_csv, _compare_table1),
    "figure1": Target(paper.figure1, figure1_html),
    "figure2": Target(paper.figure2, figure2_html),
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", choices=TARGETS, help="`tables` is Tables 2 to 4")
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="CSV for tables, HTML for figures"
    )
    parser.add_argument(
        "--samples", type=int, help="samples a cell (default: 2,000; for figures 10,000)"
    )
    parser.add_argument("--seed", type=int, default=1, help="default: 1")
    parser.add_argument(
        "--workers",
        type=int,
        default=min(os.cpu_count() or 1, MAX_WORKERS),
        help="threads, which do not change the result (default: one a core)",
    )


def run(args: argparse.Namespace) -> None:
    target = TARGETS[args.name]
    check_writable(args.out, "--out")
    sizes = {} if args.samples is None else {"n_samples": args.samples}
    # With a delay, no empty bar is printed before the message about a bad argument.
    layout = "{l_bar}{bar}| {elapsed} gone, {remaining} to go"
    with progress_bar(
        desc=args.name, bar_format=layout, delay=0.01, mininterval=0.5, smoothing=0
    ) as show:
        table = target.study(**sizes, rng=args.seed, workers=args.workers, progress=show)
    args.out.write_text(target.write(table), encoding="utf-8", newline="")
    print(f"Wrote {args.out}.")
    if target.compare:
        print(target.compare(table))
