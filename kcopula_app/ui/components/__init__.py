"""The parts that every page is built from."""

from kcopula_app.ui.components.cards import (
    Chart,
    Table,
    card,
    cards,
    data_table,
    python_block,
    readouts,
)
from kcopula_app.ui.components.controls import (
    advanced,
    button,
    field,
    page_link,
    secondary,
    workspace,
)
from kcopula_app.ui.components.notices import (
    empty_state,
    failure_notice,
    notice,
    notice_with_buttons,
)

__all__ = [
    "Chart",
    "Table",
    "advanced",
    "button",
    "card",
    "cards",
    "data_table",
    "empty_state",
    "failure_notice",
    "field",
    "notice",
    "notice_with_buttons",
    "page_link",
    "python_block",
    "readouts",
    "secondary",
    "workspace",
]
