"""The controls that the families' declarations generate."""

import copy
from dataclasses import replace

import pytest

from kcopula_app.settings.declarations import check_settings
from kcopula_app.settings.family_settings import (
    chosen_parameters,
    copula_arguments,
    family_settings,
    settings_for,
    shape_names,
)
from kcopula_core import InputError, copula
from kcopula_core.analysis import Options
from kcopula_core.families import FAMILIES
from kcopula_core.families.parameter import Parameter

GAMMA = Parameter("gamma", "Gamma", bounds=(1, 5), fitted_range=(1, 5), usual=2)


@pytest.fixture(autouse=True)
def three_families_with_a_gamma(monkeypatch):
    narrower = replace(GAMMA, bounds=(0, 1), usual=0.5)
    for key, parameter in {"first": GAMMA, "alike": GAMMA, "unlike": narrower}.items():
        family = copy.copy(FAMILIES["clayton"])
        family.other_parameters = (parameter,)
        monkeypatch.setitem(FAMILIES, key, family)


def chosen(family, fitted=False, **raw):
    declared = family_settings("", family, fitted)
    return chosen_parameters(check_settings(declared, {x.name: x.initial for x in declared} | raw))


def test_families_share_a_setting_only_if_they_declare_it_alike():
    names = shape_names("data_")
    assert names == tuple(each.name for each in family_settings("data_", "frank"))
    assert names[:3] == ("data_family", "data_flip", "data_df")
    assert names[-2:] == ("data_gamma", "data_unlike_gamma")
    assert chosen("alike", gamma="3") == {"gamma": 3}
    assert chosen("unlike", gamma="3", unlike_gamma="0.25") == {"gamma": 0.25}
    with pytest.raises(InputError, match="from 0 to 1"):
        chosen("unlike", unlike_gamma="3")


def test_a_new_parameter_is_fitted_or_left_to_the_library_by_default_and_df_stays_at_4():
    families = "first", "unlike", "student", "frank"
    assert [chosen(key) for key in families] == [{}, {}, {"df": 4}, {}]
    fitted = [chosen(key, fitted=True) for key in families]
    assert fitted == [{"gamma": "fit"}, {"gamma": "fit"}, {"df": 4}, {}]


def test_a_row_of_the_ranking_frees_what_the_ranking_fitted():
    ranked = Options(ranking_parameters=(("df", 7),))
    assert settings_for(ranked.naming("unlike", "x")) == {
        "family": "unlike",
        "flip": "x",
        "unlike_gamma": "fit",
    }
    assert settings_for(ranked.naming("student", None))["df"] == 7


@pytest.mark.parametrize(("fit", "df"), [("likelihood", "fit"), ("tau", 4)])
def test_student_s_df_is_fitted_by_default_only_by_likelihood(fit, df):
    assert settings_for(Options(family="student", fit=fit))["df"] == df


@pytest.mark.parametrize("family", ["bb1", "bb7", "tawn-x", "tawn-y"])
@pytest.mark.parametrize("tau", [0, 0.05, 0.5, 0.95])
def test_a_change_of_family_leaves_a_valid_copula(family, tau):
    declared = family_settings("", family)
    settings = check_settings(declared, {each.name: each.initial for each in declared})
    assert copula(**copula_arguments(settings | {"tau": tau})).tau == tau


def test_one_family_s_delta_never_reaches_the_other():
    assert chosen("bb7", bb7_delta="0.3") == {"delta": 0.3}
    assert chosen("bb1", bb7_delta="0.3") == {}
    assert chosen("bb1", fitted=True, bb7_delta="0.3") == {"delta": "fit"}
