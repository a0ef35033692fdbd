import subprocess
import sys
from pathlib import Path

from numba.extending import is_jitted

import kcopula_core as kc
from kcopula_core.families import FAMILIES
from kcopula_core.kernel.estimators import ESTIMATORS
from kcopula_core.kernel.grid import GRID
from kcopula_core.kernel.pseudo_observations import MARGINS
from kcopula_core.warmup import warm_up
from tests.core.example_samples import sample


def use_everything():
    for data in (sample(30), sample(30, "zeros"), sample(6000), sample(6000, "five levels")):
        fit = kc.fit_copula(data, "clayton")
        for method, estimator in ESTIMATORS.items():
            for margins in MARGINS if method == "lls" else ["ranks"]:
                estimate = kc.kernel_copula(data, method, margins=margins)
                kc.distances(estimate, fit)
                estimate.cdf(GRID, GRID), estimate.cdf_grid(GRID, 0.1), estimate.survival(0.5, 0.5)
            if estimator.can_be_tested:
                kc.goodness_of_fit(data, "normal", method=method, statistic="ks", n_resamples=9)
        kc.joint_risk(data, [fit], 0.5, 0.7, n_resamples=99)
        kc.diagnostics.k_plot(data, fit), kc.diagnostics.chi_plot(data, fit)
        kc.diagnostics.tail_concentration(data, fit), kc.diagnostics.slice_band(data)
    for family in FAMILIES:
        kc.goodness_of_fit(sample(30), family, fit="mpl", n_resamples=9)


def loops_loaded_after_warming():
    warm_up()
    loops = [
        value
        for name, module in sys.modules.items()
        if name.startswith("kcopula_core")
        for value in vars(module).values()
        if is_jitted(value)
    ]
    before = {loop: len(loop.signatures) for loop in loops}
    use_everything()
    return sorted(loop.__name__ for loop, count in before.items() if len(loop.signatures) > count)


def test_nothing_compiles_after_the_warm_up():
    # In a process of its own, since other tests may have compiled what the warm-up misses.
    code = "import tests.core.test_warmup as t; print(t.loops_loaded_after_warming())"
    output = subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parents[2])
    assert output.strip() == b"[]"
