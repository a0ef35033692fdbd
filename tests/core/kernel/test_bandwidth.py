import numpy as np
import pytest

import kcopula_core as kc
from kcopula_core.kernel.estimators import usual_bandwidth

N = 10**6  # large enough that the cap does not bind


@pytest.mark.parametrize(
    ("tau", "unshrunk", "shrunk", "h21", "h21_negative"),
    [
        (0.05, 4.41703, 7.67699, 4.13802, 4.22594),
        (0.25, 1.45382, 2.53861, 3.78336, 4.14657),
        (0.50, 0.79894, 1.40900, 3.06112, 3.40257),
        (0.75, 0.43418, 0.77071, 1.99849, 2.08230),
        (0.90, 0.22266, 0.39605, 1.09614, 1.10419),
    ],
)
def test_rules_match_the_reference_constants(tau, unshrunk, shrunk, h21, h21_negative):
    def constant(method, tau, rule="auto"):
        return pytest.approx(100 * usual_bandwidth(method, tau, N, rule), rel=1e-4)

    assert unshrunk == constant("ll", tau) == constant("mr", -tau, "paper").expected
    assert shrunk == constant("lls", tau) == constant("mrs", -tau, "paper").expected
    assert h21 / 2 == constant("t", tau, "paper")
    assert h21_negative / 2 == constant("t", -tau, "paper")
    assert h21 / 3 ** (1 / 3) == constant("t", tau) == constant("se", tau).expected


@pytest.mark.parametrize("alpha", [0.2, 1.0])
def test_the_rule_follows_alpha(alpha):
    """Against (20) by the midpoint rule, with the derivatives taken numerically."""
    frank, step = kc.copula("frank", tau=0.4), 1e-5
    u, v = np.meshgrid(*[(np.arange(400) + 0.5) / 400] * 2)
    variance = bias = 0
    for a, b in ((u, v), (v, u)):
        shrink, slope = np.minimum(a, 1 - a) ** alpha, frank.conditional(a, b)
        variance += shrink * slope * (1 - slope)
        bias += shrink**2 * (frank.conditional(a + step, b) - slope) / step
    density = frank.pdf(u, v)
    cube = 9 / 35 * (variance * density).mean() / (0.04 * (bias**2 * density).mean() * N)
    assert usual_bandwidth("lls", 0.4, N, alpha=alpha) == pytest.approx(np.cbrt(cube), rel=1e-3)


def test_the_frank_rule_is_capped_near_independence():
    assert [usual_bandwidth("ll", tau, 150) for tau in (0, 0.01)] == [0.5, 0.5]


@pytest.mark.parametrize("method", ["lls", "t"])
def test_perfect_order_gets_the_bandwidth_of_tau_099(method):
    assert usual_bandwidth(method, 1, 10) == usual_bandwidth(method, 0.99, 10) > 0
