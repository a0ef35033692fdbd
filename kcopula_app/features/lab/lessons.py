"""The lessons together: their settings, their buttons, and the one job that runs any of them."""

from dataclasses import replace

from kcopula_app.features.lab import bandwidth_lesson, corner_lesson, estimator_lesson, power_lesson
from kcopula_app.features.lab.lesson import Lesson, Tables
from kcopula_app.server.jobs import Cost, Job, Run
from kcopula_app.settings.declarations import Choice, Number, Setting, Settings
from kcopula_core.studies.plans import Plan, run_plans

LESSONS = {
    module.LESSON.key: module.LESSON
    for module in (corner_lesson, bandwidth_lesson, estimator_lesson, power_lesson)
}
PAPER_SIZES, QUICK_SIZES = "Paper's sizes", "Quick sizes"
_BYTES_A_LESSON = 60e6  # for one block of samples and its estimates


def declared_settings() -> list[Setting]:
    """Each applies only in its own lessons, so it cannot affect another's link or result."""
    tabs = {key: f"{i}. {lesson.tab}" for i, (key, lesson) in enumerate(LESSONS.items(), 1)}
    settings = {setting.name: setting for each in LESSONS.values() for setting in each.settings}
    return [
        Choice("lesson", "Lesson", tabs, next(iter(tabs)), buttons=True),
        *(
            replace(setting, shown_if={**setting.shown_if, "lesson": _lessons_with(setting)})
            for setting in settings.values()
        ),
        Number("seed", "Seed", 0, 2**32 - 1, 1, whole=True),
    ]


def buttons(lesson: Lesson) -> dict[str, Settings]:
    """The settings that each of a lesson's buttons changes."""
    quick = {each.name: each.initial for each in lesson.settings if each.name in lesson.paper_sizes}
    return {**lesson.presets, PAPER_SIZES: lesson.paper_sizes, QUICK_SIZES: quick}


def run_lesson(settings: Settings, run: Run) -> Tables:
    plans = _plans(settings)
    tables = run_plans(list(plans.values()), settings["seed"], workers=run.map)
    return dict(zip(plans, tables, strict=True))


def lesson_cost(settings: Settings) -> Cost:
    plans = _plans(settings).values()
    kept = sum(plan.bytes for plan in plans)
    return Cost(sum(plan.seconds for plan in plans), _BYTES_A_LESSON + kept)


def python_lines(settings: Settings) -> str:
    calls = LESSONS[settings["lesson"]].calls(settings)
    lines = [f"{name} = {call.source(settings['seed'])}" for name, call in calls.items()]
    prints = [
        f'print("{name}", {call.digest.format(name)}.to_string(), "", sep="\\n")'
        for name, call in calls.items()
    ]
    return "\n".join(["import kcopula_core as kc", "", *lines, "", *prints])


def _plans(settings: Settings) -> dict[str, Plan]:
    return {name: call.plan() for name, call in LESSONS[settings["lesson"]].calls(settings).items()}


def _lessons_with(setting: Setting) -> list[str]:
    return [key for key, lesson in LESSONS.items() if setting in lesson.settings]


LAB = Job("lab", work=run_lesson, cost=lesson_cost, shared=lambda _settings: True)
