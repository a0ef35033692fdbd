"""The parts that every page is built from, under one import."""

from kcopula_app.ui.components.cards import (
    Chart,
    Table,
    aside,
    card,
    cards,
    data_table,
    fold,
    python_block,
    readouts,
)
from kcopula_app.ui.components.controls import advanced, field, page_link, secondary, workspace
from kcopula_app.ui.components.notices import (
    empty_state,
    failure_notice,
    notice,
    notice_with_buttons,
)
from kcopula_app.ui.components.terms import explained
