"""The lab's lessons, without a browser."""

import pytest
from pandas.testing import assert_frame_equal

from kcopula_app.features.lab import corner_lesson
from kcopula_app.features.lab.lessons import (
    LAB,
    LESSONS,
    buttons,
    declared_settings,
    lesson_cost,
    python_lines,
)
from kcopula_app.report.document import to_html
from kcopula_app.server.configuration import config
from kcopula_app.settings.declarations import check_settings
from kcopula_app.ui.components import cards
from kcopula_app.ui.job_panel import AUTOMATIC_SECONDS
from kcopula_core import InputError
from kcopula_core.kernel.estimators import ESTIMATORS
from tests.app.jobs_support import finish

DECLARED = declared_settings()
SMALL = {
    **{f"{lesson}_samples": 20 for lesson in LESSONS},
    **{"table_resamples": 19, "n_resamples": 19, "largest_n": 320},
}


def settings_of(lesson, **changes):
    defaults = {setting.name: setting.initial for setting in DECLARED}
    return check_settings(DECLARED, {**defaults, "lesson": lesson, **changes})


def run_python(settings):
    names = {}
    exec(python_lines(settings), names)
    return names


def page_of(lesson, **changes):
    settings = settings_of(lesson, **{**SMALL, **changes})
    return to_html(
        cards(*LESSONS[lesson].cards(run_python(settings), {**settings, "narrow": True}))
    )


@pytest.mark.parametrize("lesson", LESSONS)
def test_the_python_shown_gives_the_jobs_tables(lesson, user):
    shapes = {"family": "student", "df": 7, "null_family": "joe", "null_flip": "both"}
    settings = settings_of(lesson, **SMALL, **shapes, critical_values="bootstrap", n=40, seed=5)
    tables, names = finish(LAB, settings).result, run_python(settings)
    assert tables
    for name, table in tables.items():
        assert_frame_equal(names[name], table, check_exact=True)


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_starts_by_itself_and_its_buttons_are_within_the_limits(lesson):
    assert lesson_cost(settings_of(lesson)).seconds < AUTOMATIC_SECONDS
    for changes in buttons(LESSONS[lesson]).values():
        dearest = settings_of(lesson, **changes, critical_values="bootstrap")
        assert lesson_cost(dearest).seconds < config.max_job_seconds


def test_a_lessons_result_does_not_depend_on_another_lessons_settings():
    assert settings_of("corner", true_tau="nonsense", method="t") == settings_of("corner")


@pytest.mark.parametrize(
    "changes",
    [
        {"family": "independence"},
        {"family": "gumbel", "flip": "y", "tau": -0.95, "n": 10, "zoom": "square", "method": "t"},
    ],
)
@pytest.mark.parametrize("lesson", ["corner", "bandwidth", "estimators"])
def test_unusual_models_still_get_an_answer(lesson, changes):
    tables = run_python(settings_of(lesson, **SMALL, **changes))
    if lesson == "corner":
        first = tables["growth"].query("estimator == 'll'").scaled_bias.iloc[0]
        expected = f"for LL ({first:#.2g} to"
    elif lesson == "bandwidth":
        square = tables["tradeoff"].query("region == 'square'")
        best = square.bandwidth[square.mse.idxmin()]
        expected = f"least at h = {best:g}" if best else "None of the bandwidths"
    else:
        best = tables["errors"].groupby("estimator").cm.mean().idxmin()
        expected = f"By CM, {ESTIMATORS[best].label} "
    start, end = ("as n grows", "</p>") if lesson == "corner" else ("Answer. ", "</div>")
    answer = page_of(lesson, **changes).partition(start)[2].partition(end)[0]
    assert expected in answer
    assert "nan" not in answer


def test_power_is_left_out_when_the_null_family_is_the_true_one():
    page = page_of("power", true_family="frank", methods=["lls"])
    assert "Rejecting a true Frank" in page
    assert 'id="lab-power"' not in page


def test_a_hopeless_null_family_needs_no_more_than_the_smallest_size():
    page = page_of("power", true_tau=0.9, null_family="independence", methods=["lls"])
    assert "LLS needs at most 10 pairs" in page


def test_the_bandwidth_lesson_says_when_smoothing_does_not_help():
    settings = {**settings_of("bandwidth", **SMALL), "narrow": False}
    tables = run_python(settings)
    tradeoff = tables["tradeoff"]
    tradeoff.loc[tradeoff.bandwidth > 0, "mse"] += 1
    page = to_html(cards(*LESSONS["bandwidth"].cards(tables, settings)))
    assert "None of the bandwidths tried, from 0.02 to 0.24, beats" in page


def test_the_papers_figures_are_shown_only_where_it_has_the_cell():
    assert "The paper&#x27;s, %" in page_of("power")
    assert "The paper&#x27;s, %" not in page_of("power", true_tau=0.3)


def test_a_tau_out_of_reach_is_refused_before_any_work():
    with pytest.raises(InputError, match="cannot reach"):
        lesson_cost(settings_of("estimators", family="fgm"))


def test_the_kernel_spills_more_as_the_point_nears_the_edge():
    sentences = [
        corner_lesson.kernel_chart(settings_of("corner", point=u)).sentence for u in (0.005, 0.2)
    ]
    assert "spills 45%" in sentences[0]  # K(-0.005 / 0.0817) = 0.454
    assert "spills" not in sentences[1]
