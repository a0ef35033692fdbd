"""Numbers as users type them, which includes every form that the product prints."""

import re

_GROUPED_DIGITS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


def number(text: str) -> float:
    """Raises ValueError. A comma is taken only where it groups thousands, as in 6,000."""
    text = text.strip().replace("−", "-")
    return float(text.replace(",", "") if _GROUPED_DIGITS.fullmatch(text) else text)


def count(text: str) -> int:
    return int(text.replace(",", "") if _GROUPED_DIGITS.fullmatch(text.strip()) else text)
