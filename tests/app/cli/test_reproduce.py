"""`kcopula reproduce`, on a few samples. docs/paper.md has the figures at full size."""

from importlib.resources import files

import pandas as pd
import pytest

from kcopula_app.cli import main
from kcopula_core.studies import paper, published


def reproduce(name, out, *options):
    return main(["reproduce", name, "--out", str(out), "--samples", "10", *options])


@pytest.mark.slow
def test_tables_have_the_papers_rows_and_columns_and_our_own_figures(tmp_path, capsys):
    assert reproduce("tables", tmp_path / "tables.csv") == 0
    ours = pd.read_csv(tmp_path / "tables.csv")
    printed = pd.read_csv(files(published) / "tables-2-4.csv")
    assert list(ours.columns) == list(printed.columns)
    assert ours.iloc[:, :-1].equals(printed.iloc[:, :-1])
    assert set(ours.rejection_percent) <= set(range(0, 101, 10))
    assert ours.rejection_percent.corr(printed.rejection_percent) > 0.9
    gap = (ours.rejection_percent - printed.rejection_percent).abs().mean()
    output = capsys.readouterr()
    assert f"810 cells, the mean gap to the paper is {gap:.2f}" in output.out
    assert "100%" in output.err


def test_table_1_follows_the_seed_and_not_the_workers(tmp_path):
    def table(*options):
        assert reproduce("table1", tmp_path / "table.csv", "--samples", "2", *options) == 0
        return pd.read_csv(tmp_path / "table.csv")

    first = table("--workers", "1")
    assert len(first) == 24
    assert first.ratio.tolist() == pytest.approx(paper.table1(2, rng=1).ratio.tolist())
    assert first.equals(table("--workers", "3"))
    assert not first.equals(table("--seed", "2"))


@pytest.mark.parametrize(
    ("out", "options", "message"),
    [
        ("missing/tables.csv", [], "There is no folder"),
        (".", [], "is a folder"),
        ("kept.csv", ["--samples", "1"], "number of samples is 1"),
        ("kept.csv", ["--seed", "-1"], "seed is -1"),
    ],
)
def test_a_refusal_comes_first_and_harms_no_file(tmp_path, capsys, out, options, message):
    (tmp_path / "kept.csv").write_text("earlier work")
    assert reproduce("tables", tmp_path / out, *options) == 2
    assert message in capsys.readouterr().err
    assert (tmp_path / "kept.csv").read_text() == "earlier work"
