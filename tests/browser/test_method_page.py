"""The formulas, and the links that lead to them."""

import re
from pathlib import Path

from playwright.sync_api import expect

from kcopula_core.kernel.estimators import ESTIMATORS
from tests.browser.helpers import visit

ROOT = Path(__file__).parents[2]


def test_a_controls_link_leads_to_typeset_formulas(page):
    visit(page, "/lab?lesson=power&power_samples=20000")
    page.locator("#lab-critical_values-field .help").click()
    expect(page.locator("#power h2")).to_be_in_viewport()
    source = (ROOT / "kcopula_app" / "features" / "formulas.md").read_text("utf-8")
    expect(page.locator("mjx-container[display] > svg")).to_have_count(source.count("$$") // 2)
    expect(page.locator("[data-mjx-error]")).to_have_count(0)

    sources = [*ROOT.glob("pages/*.py"), *ROOT.glob("kcopula_app/**/*.py")]
    code = "".join(path.read_text("utf-8") for path in sources if "cli" not in path.parts)
    linked = set(re.findall(r'(?:help="|/method#)(\w+)"', code))
    anchors = page.locator("section[id]").evaluate_all("all => all.map(each => each.id)")
    assert linked | set(ESTIMATORS) <= set(anchors)

    page.get_by_role("link", name="LLS: local linear, shrunk").click()
    expect(page.locator("#lls h3")).to_be_in_viewport()
