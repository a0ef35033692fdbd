import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcopula_app.settings.declarations import (
    Choice,
    Choices,
    Number,
    as_text,
    check_settings,
    read_link,
)
from kcopula_core import InputError

FAMILY = Choice("family", "Family", {"frank": "Frank", "student": "Student"}, "frank")
DF = Number("df", "Degrees of freedom", 1, 100, 4, words=("fit",), shown_if={"family": ["student"]})
METHODS = Choices("method", "Estimators", {"e": "E", "ll": "LL", "t": "T"}, ("ll",))
RESAMPLES = Number("n_resamples", "Resamples", 19, 99_999, 999, whole=True)
BANDWIDTH = Number("bandwidth", "Bandwidth h", 0.001, 1, "auto", words=("auto", "paper"))
THRESHOLD = Number("x", "Threshold", -float("inf"), float("inf"), 1)
ALL = [DF, FAMILY, METHODS, RESAMPLES, BANDWIDTH]

any_json = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3),
)


@pytest.mark.parametrize(
    ("setting", "raw", "value"),
    [
        (RESAMPLES, "9,999", 9999),
        (RESAMPLES, "1e3", 1000),
        (THRESHOLD, "6,000", 6000),
        (THRESHOLD, "−1,234,567.5", -1234567.5),
        (BANDWIDTH, " Paper ", "paper"),
        (BANDWIDTH, "", "auto"),
        (BANDWIDTH, 0.25, 0.25),
        (METHODS, "t,e", ("e", "t")),
        (METHODS, ["t", "t"], ("t",)),
    ],
)
def test_what_people_type_is_understood(setting, raw, value):
    assert setting.check(raw) == value
    assert setting.check(as_text(value)) == value


@pytest.mark.parametrize(
    ("setting", "raw"),
    [
        (RESAMPLES, "99.5"),
        (RESAMPLES, 10**400),
        (RESAMPLES, ""),
        (BANDWIDTH, "0,5"),
        (THRESHOLD, "0,500"),
        (THRESHOLD, "1.234,567"),
        (BANDWIDTH, "nan"),
        (BANDWIDTH, True),
        (FAMILY, "Gauss"),
        (METHODS, []),
        (METHODS, "e,x"),
    ],
    ids=lambda value: str(getattr(value, "name", value))[:12],
)
def test_a_refusal_names_the_control(setting, raw):
    with pytest.raises(InputError, match=setting.label):
        setting.check(raw)


@given(st.sampled_from(ALL), any_json)
def test_anything_that_a_browser_sends_gives_a_usable_value_or_a_short_refusal(setting, raw):
    try:
        value = setting.check(raw)
    except InputError as error:
        value, message = setting.initial, str(error)
    else:
        message = ""
    assert setting.check(as_text(value)) == value
    assert len(message) < 200


@pytest.mark.parametrize(
    ("raw", "remedy"),
    [("", "."), ("inf", "."), ("5,86", ", with a decimal point.")],
)
def test_a_number_with_no_ends_is_refused_without_a_range(raw, remedy):
    with pytest.raises(InputError) as refusal:
        THRESHOLD.check(raw)
    assert str(refusal.value).endswith(f"Give a number{remedy}")


def test_a_hidden_control_cannot_stop_the_page():
    assert check_settings([DF, FAMILY], {"family": "frank", "df": "x"})["df"] == 4
    with pytest.raises(InputError, match="Degrees of freedom"):
        check_settings([DF, FAMILY], {"family": "student", "df": "x"})


def test_a_link_keeps_its_good_values_and_reports_the_bad():
    settings, faults = read_link(ALL, {"family": "student", "n_resamples": "5"})
    assert (settings["family"], settings["n_resamples"]) == ("student", 999)
    assert faults == [
        "Resamples cannot be “5”. Give a whole number from 19 to 99,999. It was set to 999."
    ]
