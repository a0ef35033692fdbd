"""What kcopula_app/server/hosts.py assumes of a browser."""

import pytest

from tests.browser.helpers import BROWSER_FLAGS, find_chromium

pytestmark = pytest.mark.slow

STATUS_WITH = "headers => fetch('/healthz', {headers}).then(answer => answer.status)"


def test_a_page_under_a_name_that_points_at_loopback_cannot_pose_as_a_proxy(browser, server_url):
    flags = [*BROWSER_FLAGS, "--no-proxy-server", "--host-resolver-rules=MAP a.test 127.0.0.1"]
    with browser.browser_type.launch(executable_path=find_chromium(), args=flags) as misled:
        page = misled.new_page()
        refusal = page.goto(server_url.replace("127.0.0.1", "a.test"))
        assert "KCOPULA_ALLOWED_HOSTS" in refusal.text()
        for name in ("Via", "Sec-Fetch-Site", "Sec_Fetch_Site", "Host", "X-Forwarded-Host"):
            assert page.evaluate(STATUS_WITH, {name: "localhost"}) == 400
