"""What the Data page's view is expected to take. `change_costs` has the same for a change."""

from kcopula_app import datasets
from kcopula_app.datasets import NO_WORK, Outline, steps
from kcopula_app.datasets.loading_costs import Growth
from kcopula_app.features.data.step_cards import knows_suited_step
from kcopula_app.server.jobs import Cost
from kcopula_app.settings.declarations import Settings
from kcopula_app.ui.view_costs import CARDS, CSV_CELLS

_OVERVIEW = Growth(0.25, 100)
_RECORD_CHART = Growth(0.3, 100, 0.01)
_THRESHOLD_CHART = Growth(1, 100, 0.05)
_SUITED_STEP = Growth(0.5, 130, 0.02)


def cost_of_overview(data: Outline, _settings: Settings) -> Cost:
    cost = CARDS + _OVERVIEW.at(data.n) + cost_of_warnings(data)
    if steps.STEP.name not in data.reference:
        return cost + _RECORD_CHART.at(data.n) if data.is_record else cost
    record = _record(data)
    charts = _RECORD_CHART.at(record.n)
    if data.reference[steps.STEP.name] == steps.PEAKS:
        charts += _THRESHOLD_CHART.at(record.n)
    both = record.with_loading(charts)
    # If the step must be taken, its own loading has counted that of the record.
    return cost + (Cost(charts.seconds, both.bytes) if data.loading.seconds else both)


def cost_of_table(data: Outline, name: object) -> Cost:
    """Of the CSV file of one of the overview's cards."""
    if name == "record":
        return CSV_CELLS.at(5 * _record(data).n)  # a date takes as long as three numbers
    return CSV_CELLS.at(2 * data.n)


def cost_of_warnings(data: Outline, _settings: Settings | None = None) -> Cost:
    is_sought = data.is_record and not data.title and not knows_suited_step(data)
    return _SUITED_STEP.at(data.n) if is_sought else NO_WORK


def _record(data: Outline) -> Outline:
    return datasets.outline(steps.left_out(data.reference))
