"""The HTML report of `kcopula test --report`."""

import argparse
import sys
from pathlib import Path

from kcopula_app.cli.output_files import check_writable
from kcopula_app.cli.reading_options import paths_from
from kcopula_app.cli.results import Results
from kcopula_app.ui import text
from kcopula_core import InputError


def check_report_path(args: argparse.Namespace) -> None:
    if args.report.exists() and any(map(args.report.samefile, paths_from(args))):
        raise InputError(
            f"The report would overwrite the data in {args.report}. Give it another name."
        )
    check_writable(args.report, "--report")


def write_report(results: Results, args: argparse.Namespace) -> None:
    # Only a report needs Dash and Plotly, which take a while to import.
    from kcopula_app.datasets import Dataset
    from kcopula_app.report.contents import Findings, report

    pair = results.pair
    data = Dataset(
        key="file",
        reference={},
        kind="upload",
        name=text.listing(Path(file).name for file in paths_from(args)),
        columns=pair.names,
        sample=results.sample,
        python=f"{pair.python}.values",
        notes=pair.notes,
        warnings=pair.warnings,
        rate=pair.rate,
    )
    findings = Findings(
        data,
        results.arguments,
        results.test,
        results.ranking_arguments,
        results.ranking,
        results.answer,
    )
    args.report.write_text(report(findings), encoding="utf-8")
    print(f"The report is in {args.report}.", file=sys.stderr)
