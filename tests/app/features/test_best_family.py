"""What "best" stands for on the pages, under today's defaults and those of a `v=1` link."""

from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import dash
import pytest

import kcopula_core as kc
from app import server  # noqa: F401 (it registers the pages)
from kcopula_app import datasets
from kcopula_app.features.test.bootstrap_jobs import RANKING, TEST, request_for
from kcopula_app.report.document import to_html
from kcopula_app.server.users import acting_as, new_id
from kcopula_app.ui import remembered_fits
from kcopula_app.ui.bootstrap_settings import RANKING_NAMES, SINGLE_NAMES
from kcopula_app.ui.components import cards
from kcopula_app.ui.page_analysis import analysis_of, fits_for
from kcopula_app.ui.remembered_fits import FITS_JOB, UnfittedError
from tests.app.awkward_data import simulated
from tests.app.data_tab import DataTab
from tests.app.jobs_support import finish

pytestmark = pytest.mark.usefixtures("user")

NEW = {"family": "best", "fit": "likelihood", "statistic": "combined", "families": "all"}
FIRST = {"family": "frank", "fit": "tau", "statistic": "cm", "families": "classic", "df": 4}


def page_module(path):
    return next(
        import_module(p["module"]) for p in dash.page_registry.values() if p["path"] == path
    )


def settings_of(path, **query):
    page = page_module(path).page
    return page.check(page.open({"v": "2", **query})[0].settings) | {"narrow": False}


@pytest.fixture
def rankings(monkeypatch):
    """The samples to which every family was fitted."""
    samples, fit_rows = [], remembered_fits.fit_rows

    def counted(sample, *arguments):
        samples.append(sample)
        return fit_rows(sample, *arguments)

    monkeypatch.setattr(remembered_fits, "fit_rows", counted)
    return samples


@pytest.mark.parametrize(
    ("path", "query", "expected"),
    [
        ("/test", {}, NEW | {"df": "fit", "student_df": "fit", "test_fit": "tau"}),
        ("/test", {"v": "2", "seed": "3"}, NEW),
        ("/test", {"seed": "3"}, FIRST | {"student_df": 4}),
        ("/test", {"v": "1", "statistic": "nonsense"}, FIRST),
        ("/test", {"remembered": {"v": "2", "first": True, "fit": "mpl"}}, FIRST | {"fit": "mpl"}),
        ("/apply", {"v": "1"}, FIRST | {"family": "best"}),
        ("/compare", {}, {"family": "best", "fit": "likelihood"}),
        ("/bandwidth", {"v": "1"}, {"family": "frank", "fit": "tau"}),
    ],
)
def test_only_a_first_link_has_the_first_defaults(path, query, expected):
    opened, _ = page_module(path).page.open(query)
    assert opened.settings.items() >= expected.items()


@pytest.mark.parametrize(("method", "cause"), [("tll", "too slow"), ("se", "on the margins")])
def test_a_link_to_an_untestable_estimator_gets_the_tests_refusal(method, cause):
    opened, (fault,) = page_module("/test").page.open({"v": "2", "method": method})
    assert cause in fault
    assert opened.settings["method"] == "lls"


@pytest.mark.parametrize(("path", "view"), [("/compare", "main"), ("/apply", "main")])
def test_a_page_names_the_best_family_before_any_test(path, view):
    data = simulated(family="gumbel", tau=-0.6, flip="x", n=400)
    drawn = getattr(page_module(path), view).draw(data, settings_of(path, method="lls"))
    assert f"{kc.analyse(data.pair).copula.label} fits best" in to_html(cards(*drawn))


@pytest.mark.parametrize("fit", ["likelihood", "tau"])
def test_the_best_family_is_that_of_the_likelihood_whatever_the_fit_and_seed(fit):
    data = simulated(family="joe", tau=0.5, flip="both", n=200)
    best = kc.analyse(data.pair).copula
    for seed in "1", "2":
        analysis = analysis_of(data, settings_of("/test", fit=fit, seed=seed))
        exec(analysis.to_python(), names := {})
        expected = kc.fit_copula(data.pair, best.family, flip=best.flip, fit=fit)
        for copula in analysis.copula, names["copula"]:
            assert (copula.label, copula.parameters) == (expected.label, expected.parameters)


def test_a_simulation_is_fitted_once_for_all_pages_and_users(rankings):
    data = simulated(seed=40_001)
    chosen = [settings_of(path) for path in ("/compare", "/bandwidth", "/test", "/apply")]

    def visit(settings):
        with acting_as(new_id()):
            of_fit = {name: value for name, value in settings.items() if name != "method"}
            return analysis_of(data, of_fit).copula.label

    with ThreadPoolExecutor(4) as threads:
        assert len(set(threads.map(visit, chosen))) == 1
    assert rankings == [data.sample]


def test_an_upload_is_fitted_for_its_owner_alone(rankings):
    rows = "\n".join(f"{x},{y}" for x, y in kc.simulate("frank", 0.5, 40, 1))
    for _ in range(2):
        with acting_as(new_id()):
            data = datasets.load(DataTab().upload({"a.csv": f"a,b\n{rows}".encode()}).reference)
            analysis_of(data, settings_of("/test"))
    assert len(rankings) == 2


def test_the_true_copula_needs_no_fits(rankings):
    page_module("/bandwidth").live.draw(simulated(seed=40_002), settings_of("/bandwidth"))
    assert rankings == []


def test_slow_fits_are_left_to_a_job_which_the_page_shows(rankings, monkeypatch):
    monkeypatch.setattr(remembered_fits, "_QUICK_SECONDS", 0)
    data, settings, module = simulated(seed=40_003), settings_of("/test"), page_module("/test")
    with pytest.raises(UnfittedError):
        module.miss_map.draw(data, settings)
    assert "fits-job" in str(module.best.draw(data, settings))
    assert module.miss_map.draw(data, settings | {"family": "joe"}).title == "Where Joe misses"
    assert rankings == []

    finish(FITS_JOB, fits_for(data, settings))
    best = kc.analyse(data.pair).copula.label
    assert module.miss_map.draw(data, settings).title == f"Where {best} misses"
    assert len(rankings) == 1


def test_the_rankings_settings_leave_a_chosen_familys_test_as_it_is():
    data, settings = datasets.load(None), settings_of("/test")

    def differ(**chosen):
        changes = {}, {"student_df": 7, "families": "classic"}
        first, second = (request_for(data, settings | chosen | c, SINGLE_NAMES) for c in changes)
        return first != second

    assert differ(family="best")
    assert not differ(family="joe")


def test_more_parameters_and_the_likelihood_are_expected_to_cost_more():
    def cost(job, names, **query):
        return job.cost(
            request_for(datasets.load(None), settings_of("/test", **query), names)
        ).seconds

    one, at_peak, two = (
        cost(TEST, SINGLE_NAMES, family=family, test_fit=fit)
        for family, fit in (("joe", "tau"), ("joe", "likelihood"), ("bb7", "tau"))
    )
    assert one < at_peak < two
    assert cost(RANKING, RANKING_NAMES, families="classic") < cost(RANKING, RANKING_NAMES)
