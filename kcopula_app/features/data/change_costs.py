"""What a change on the Data page is expected to take."""

from collections.abc import Sequence
from contextlib import suppress

from kcopula_app.datasets import NO_WORK, files, steps
from kcopula_app.datasets.form import files_in
from kcopula_app.datasets.loading_costs import TAKING_A_PAIR, FileSize, size_of_file
from kcopula_app.features.data.choices import Choices
from kcopula_app.server.jobs import Cost
from kcopula_core import InputError


def cost_of_change(choices: Choices, sent: Sequence[bytes]) -> Cost:
    """Of reading the files that were sent and those of the form, and of taking pairs from them.

    Examples are small, and a simulation is not drawn until a view needs it.
    """
    if choices.source != "file" and not sent:
        return NO_WORK
    new, kept = [size_of_file(content) for content in sent], _kept_files(choices)
    # A new file usually replaces those of the form, which are opened only to compare them.
    n_rows = sum(size.n_rows for size in new or kept)
    reading = [size.reading for size in (*new, *kept)]
    then = TAKING_A_PAIR.at(n_rows) + steps.cost_of_taking(choices.form, n_rows)
    stages = [*reading, then]  # each one's memory is held during the next
    return Cost(sum(one.seconds for one in stages), sum(one.bytes for one in stages))


def _kept_files(choices: Choices) -> list[FileSize]:
    with suppress(InputError):  # the reading will say what is wrong
        return [files.size_of(*file) for file in files_in(choices.form)]
    return []
