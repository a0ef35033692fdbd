"""The id by which the server tells a browser's tabs apart."""

import re

import pytest

pytestmark = pytest.mark.slow


def tab_id(page):
    return page.evaluate("kcopula.tab()")


def test_a_tab_keeps_its_id_and_a_copy_of_the_tab_gets_its_own(page):
    page.context.add_init_script("delete Crypto.prototype.randomUUID")  # as over plain HTTP
    page.goto("/none")
    first = tab_id(page)
    assert re.fullmatch("[0-9a-f]{32}", first)
    page.reload()
    assert tab_id(page) == first
    page.goto("/healthz")
    page.go_back()
    assert tab_id(page) == first

    page.evaluate("sessionStorage.setItem('mark', 'copied')")
    with page.expect_popup() as opening:
        page.evaluate("void window.open(location.href)")
    copy = opening.value
    copy.wait_for_function("() => window.kcopula?.tab")
    assert copy.evaluate("sessionStorage.getItem('mark')") == "copied"
    second = tab_id(copy)
    assert second != first
    copy.reload()
    assert (tab_id(page), tab_id(copy)) == (first, second)

    page.wait_for_function("() => kcopula.openTabs().length === 2")
    copy.close()
    page.wait_for_function("() => kcopula.openTabs().join() === kcopula.tab()")
