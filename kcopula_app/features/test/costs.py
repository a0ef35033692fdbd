"""What the Test page's views are expected to take."""

from kcopula_app.datasets import Outline
from kcopula_app.server.jobs import Cost
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui import view_costs as parts


def cost_of_best(data: Outline, settings: Settings) -> Cost:
    return parts.cost_of_fit(data, parts.expected_options(data, settings))


def cost_of_map(data: Outline, settings: Settings) -> Cost:
    options = parts.expected_options(data, settings)
    return parts.CARDS + parts.cost_of_fit(data, options) + parts.cost_of_grid(data, options.method)
