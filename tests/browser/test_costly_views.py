"""Views of a million pairs, which the server answers through jobs."""

import pytest
from playwright.sync_api import expect

from tests.browser.helpers import follow_menu, serious_faults, settle, visit
from tests.deploy.support import require
from tests.processes import RedisServer, dashboard, wait_for

pytestmark = pytest.mark.slow

MILLION = "data=simulated&data_n=1000000"
HEAVY = f"/bandwidth?{MILLION}&method=ll,lls,mr,mrs,t,se"


@pytest.fixture(scope="module")
def web(browser, tmp_path_factory):
    with dashboard(tmp_path_factory.mktemp("costly")) as running:
        yield running


@pytest.fixture(scope="module")
def server_url(web):
    return web.url


def listed(web):
    health = web.health()
    return health["running"] + health["waiting"]


def is_giving_up(request):
    return request.method == "DELETE"


def test_reloads_add_no_work_and_leaving_the_page_ends_it(page, web):
    bar = page.locator("#deferred-work")
    for _ in range(3):
        page.goto(HEAVY)
        expect(bar).to_contain_text("Working on these data")
    assert listed(web) <= 4  # the header and three views
    assert [fault for fault in serious_faults(page) if "progress" in fault] == []
    with page.expect_request(is_giving_up):
        follow_menu(page, "Method")
    expect(page.locator("#current-data")).to_contain_text("n = 1,000,000")
    expect(bar).to_be_hidden()
    wait_for(lambda: not listed(web))


def test_a_changed_setting_ends_the_old_job_and_draws_the_new_view(page):
    page.goto(f"{HEAVY}&data_seed=2")
    expect(page.locator("#deferred-work")).to_be_visible()
    with page.expect_request(is_giving_up):
        page.evaluate("dash_clientside.set_props('bandwidth-method', {value: ['e']})")
    settle(page)
    expect(page.locator("#bandwidth-live [id^=readout-]")).to_have_id("readout-e")
    expect(page.locator("#deferred-work")).to_be_hidden()


def test_forgetting_does_not_wait_for_an_uploads_job(new_page, tmp_path):
    """No worker is running, so that job would never end."""
    require("redis-server", "install Redis")
    (file := tmp_path / "large.csv").write_text("a,b\n" + "1,2\n3,5\n4,4\n" * 300_000)
    with RedisServer(tmp_path) as redis, dashboard(tmp_path, KCOPULA_REDIS_URL=redis.url) as web:
        page = new_page(base_url=web.url)
        visit(page, "/")
        page.locator("input[type=file]").first.set_input_files(file)
        expect(page.locator("#deferred-work")).to_contain_text("no worker is running")
        page.get_by_role("button", name="Forget my data").click()
        expect(page.locator("#data-forgotten")).to_contain_text("have been deleted")
        assert not listed(web)
        page.close()


def test_a_job_that_fails_says_why_in_the_views_place(new_page, tmp_path, complaints):
    """The cache is too small for the response."""
    with dashboard(tmp_path, KCOPULA_CACHE_MB=0.2) as small:
        page = new_page(base_url=small.url)
        page.goto(f"/compare?{MILLION}")
        expect(page.locator("#compare-main .failure")).to_contain_text("KCOPULA_CACHE_MB")
        page.close()
    complaints[:] = [text for text in complaints if "410" not in text]
