"""Numba's cache, seen from new processes that import a small loop and its formulas."""

import os
import subprocess
import sys

import pytest

from tests.processes import ROOT

FORMULAS = """
from kcopula_core.support.compiled import inlined

@inlined
def double(x): return 2 * x

@inlined
def square(x): return x * x

@inlined
def shift(x): return x + {}
"""
LOOP = """
import formulas
from kcopula_core.support.compiled import compiled, inlined, switch

@inlined
def twice(formula, x): return formula(formula(x))

choose = switch(twice, [formulas.double, formulas.square, formulas.shift])

@compiled
def loop(number, x): return choose(number, x)

print([loop(number, 3) for number in range(3)], sum(loop.stats.cache_hits.values()))
"""


@pytest.mark.slow
def test_a_switch_is_cached_until_a_formula_in_another_file_changes(tmp_path):
    (tmp_path / "loop.py").write_text(LOOP)
    variables = {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def run(shift):
        (tmp_path / "formulas.py").write_text(FORMULAS.format(shift))
        command = [sys.executable, "-B", tmp_path / "loop.py"]
        return subprocess.check_output(command, env=os.environ | variables, text=True).strip()

    assert [run(1), run(1), run(10)] == ["[12, 81, 5] 0", "[12, 81, 5] 1", "[12, 81, 23] 0"]
