"""The ids and the labelled fields of the Data page's controls."""

from typing import Any

from dash.development.base_component import Component

from kcopula_app.settings.declarations import Setting
from kcopula_app.ui.components import controls

Props = dict[str, dict[str, Any]]  # by the components' ids


def control_id(name: str) -> str:
    return f"data-{name.removeprefix('data_')}"


def setting_field(setting: Setting, value: Any, slot: str = "", **options: Any) -> Component:
    return controls.setting_field(setting, control_id(setting.name) + slot, value, **options)
