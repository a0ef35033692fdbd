"""The HTML report of `--report`."""

import argparse
import sys
from pathlib import Path

from kcopula_app.cli.output_files import check_writable
from kcopula_app.cli.reading_options import paths_from
from kcopula_app.ui import text
from kcopula_core import InputError
from kcopula_core.analysis import Analysis, Question
from kcopula_core.risk import JointRisk


def check_report_path(args: argparse.Namespace) -> None:
    if args.report.exists() and any(map(args.report.samefile, paths_from(args))):
        raise InputError(
            f"The report would overwrite the data in {args.report}. Give it another name."
        )
    check_writable(args.report, "--report")


def write_report(
    args: argparse.Namespace,
    analysis: Analysis,
    question: Question[JointRisk] | None,
    risk: JointRisk | None,
) -> None:
    # Only a report needs Dash and Plotly, which take a while to import.
    from kcopula_app.report.contents import report

    name = text.listing(Path(file).name for file in paths_from(args))
    args.report.write_text(report(name, analysis, question, risk), encoding="utf-8")
    print(f"The report is in {args.report}.", file=sys.stderr)
