"""The families that docs/families.md shows, registered as it says."""

import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import kcopula_core as kc
from kcopula_core import families
from kcopula_core.families.family import Family
from kcopula_core.families.registry import load_family
from kcopula_core.fitting.likelihood import Likelihood
from kcopula_core.samples.ranks import rank_sample

GUIDE = Path(__file__).parents[3] / "docs" / "families.md"


@pytest.fixture(scope="module", autouse=True)
def registered(tmp_path_factory):
    folder = tmp_path_factory.mktemp("families")
    files = re.findall(r"This is `(\w+)\.py`.*?```python\n(.*?)```", GUIDE.read_text("utf-8"), re.S)
    for key, source in files:
        (folder / f"{key}.py").write_text(source, "utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(families, "__path__", [*families.__path__, str(folder)])
        for key, _ in files:
            patch.setitem(families.FAMILIES, key, load_family(key))
        yield


@pytest.mark.parametrize("key", ["huang_kotz", "power_fgm"])
def test_its_formulas_agree(key):
    c, step = kc.copula(key, tau=0.1), 1e-5
    u, v = np.array([[0.1], [0.8]]), np.array([0.3, 0.95])
    slope = (c.cdf(u + step, v) - c.cdf(u - step, v)) / (2 * step)
    assert_allclose(c.conditional(u, v), slope, atol=1e-8)
    slope = (c.conditional(u, v + step) - c.conditional(u, v - step)) / (2 * step)
    assert_allclose(c.pdf(u, v), slope, atol=1e-8)
    with np.errstate(all="ignore"):
        integral = Family.tau(c.model.formulas, *map(np.array, c.parameters.values()))
    assert integral == pytest.approx(0.1, abs=1e-9)


def test_a_second_parameter_is_fitted_tested_and_ranked():
    data = kc.copula("power_fgm", theta=0.8, k=1.5).sample(400, rng=1)
    by_tau = kc.fit_copula(data, "power_fgm")
    assert by_tau.tau == pytest.approx(stats.kendalltau(*data.T).statistic, abs=1e-7)
    likelihood = Likelihood(rank_sample(data).batch)
    peak, simpler = (kc.fit_copula(data, key, fit="likelihood") for key in ("power_fgm", "fgm"))
    assert likelihood.of(peak) >= max(likelihood.of(by_tau), likelihood.of(simpler)) - 1e-6
    assert likelihood.of(by_tau) >= likelihood.of(kc.fit_copula(data, "fgm")) - 1e-6
    table = kc.rank_families(data, families=["power_fgm"], n_resamples=9, rng=1)
    assert table.k_low[0] < table.k_high[0]
