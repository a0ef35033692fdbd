import numpy as np
import pandas as pd
import pytest
from scipy import stats

import kcopula_core as kc
from kcopula_core.samples.batch import rank_scores
from kcopula_core.samples.ranks import rank_sample
from tests.core.example_samples import TIES, sample


@pytest.mark.parametrize("n", [30, 63, 64, 128, 1000])
@pytest.mark.parametrize("ties", TIES)
def test_ranks_and_correlations_match_scipy(ties, n):
    data = sample(n, ties, "frank", -0.3)
    ranked = rank_sample(data)
    assert ranked.tau == pytest.approx(stats.kendalltau(*data.T).statistic, abs=1e-14)
    assert ranked.spearman == pytest.approx(stats.spearmanr(data).statistic, abs=1e-14)
    assert np.array_equal(ranked.average_ranks, stats.rankdata(data, axis=0))
    assert np.array_equal(ranked.pseudo_observations, stats.rankdata(data, "max", axis=0) / (n + 1))


def test_packed_sorting_ranks_scores_of_any_sign_and_size():
    generator = np.random.default_rng(1)
    x, y = generator.normal(size=(2, 5, 256)) * 10.0 ** generator.integers(-200, 200, (2, 5, 256))
    x[0, :2] = np.inf, -np.inf
    expected = np.take_along_axis(y, x.argsort(axis=1), axis=1).argsort(axis=1).argsort(axis=1)
    assert np.array_equal(rank_scores(x, y), expected)


def test_row_order_does_not_break_ties():
    assert rank_sample(np.array([[1, 1, 1, 2, 2, 2], [1, 2, 3, 1, 2, 3]]).T).tau == 0


def test_arrays_frames_and_lists_are_alike():
    pairs = [(1, 2.5), (2, 1), (3, 4), (4, 3)]
    forms = pairs, np.array(pairs), pd.DataFrame(pairs), pd.DataFrame(pairs).convert_dtypes()
    assert [rank_sample(form).tau for form in forms] == pytest.approx([1 / 3] * 4)


def test_the_callers_array_is_left_alone():
    data = sample(10)
    ranked = rank_sample(data)
    data[0] = 99
    assert np.array_equal(ranked.values, sample(10))


GAPS = {"x": [1, None, 3, 4, 5, 6], "y": [2, 9, 1, 5, None, 7]}


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (pd.DataFrame(GAPS), "2 of the 6 rows have a missing value"),
        (pd.DataFrame(GAPS).to_numpy(), "2 of the 6 rows have a missing value"),
        (pd.DataFrame(GAPS, dtype="Int64"), "2 of the 6 rows have a missing value"),
        (list(zip(*GAPS.values(), strict=True)), "2 of the 6 rows have a missing value"),
        (np.ma.masked_equal([(1, 2), (2, 9), (3, 1), (4, 5), (5, 3)], 9), "1 of the 5 rows has"),
        ([(1, 2), (2, np.inf), (3, 1), (4, 5)], "infinite value, the first at index 1"),
        ([(1, 2), (2, 1), (3, 3)], "have 3. Give at least 4"),
        ([], "have 0"),
        (pd.DataFrame({"rain": [7] * 6, "flow": range(6)}), "'rain' is constant"),
        ([(k, 7) for k in range(6)], "'y' is constant"),
        ([(k, k**2) for k in range(1, 7)], r"perfectly monotone .* \+1"),
        ([(k // 2, -(k // 2)) for k in range(999)], "perfectly monotone .* -1"),
        (np.ones((5, 3)), r"shape \(5, 3\)"),
        ([1, 2, 3, 4], r"shape \(4,\)"),
        ([(1, 2), (3,)], "not pairs of real numbers"),
        ([("a", "b")] * 5, "not pairs of real numbers"),
        (np.ones((5, 2), complex), "not pairs of real numbers"),
        (pd.Series([1.0, None, 2, 3]), r"shape \(4,\)"),
        ("floods.csv", "not pairs of real numbers"),
    ],
)
def test_bad_data_are_refused_with_the_cause(data, message):
    with pytest.raises(kc.InputError, match=message):
        kc.kernel_copula(data)
