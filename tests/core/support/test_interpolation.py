import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from kcopula_core.support.interpolation import SmoothCurve

POINTS = np.append(np.random.default_rng(1).uniform(0, 0.99, 500), [0, 0.495, 0.99])


def steep(x):
    return np.log1p(-x) * np.cos(9 * x)


def test_it_meets_its_tolerance_beside_a_singularity():
    assert_allclose(SmoothCurve(steep, 0, 0.99, 1e-11)(POINTS), steep(POINTS), rtol=0, atol=1e-11)


def test_values_may_be_arrays_and_points_keep_their_shape():
    def table(x):
        return np.exp(x[..., None, None] * np.arange(6).reshape(2, 3))

    curve, points = SmoothCurve(table, 0, 1, 1e-10), POINTS[:20].reshape(4, 5)
    assert_allclose(curve(points), table(points), rtol=0, atol=1e-10)
    assert curve(0.3).shape == (2, 3)


def test_values_do_not_depend_on_the_order_of_use():
    first, second = (SmoothCurve(steep, 0, 0.99, 1e-8) for _ in range(2))
    assert_array_equal(first(POINTS), [second(x) for x in POINTS[::-1]][::-1])


def test_a_panel_is_built_once():
    calls = []
    curve = SmoothCurve(lambda x: calls.append(x) or steep(x), 0, 0.99, 1e-11)
    curve(POINTS)
    built = len(calls)
    curve(POINTS[::3])
    assert len(calls) == built < 40
