"""What a change on the Data page is expected to take."""

from collections.abc import Sequence
from contextlib import suppress

from kcopula_app.datasets import NO_WORK, files, steps
from kcopula_app.datasets.form import files_in
from kcopula_app.datasets.loading_costs import TAKING_A_PAIR, FileSize, size_of_file
from kcopula_app.features.data.choices import Choices
from kcopula_app.server.configuration import MEGABYTE, config
from kcopula_app.server.jobs import Cost
from kcopula_app.ui.view_costs import in_turn
from kcopula_core import InputError

_COPIES_SENT = 4  # the request, its JSON and the file's bytes are all held


def cost_of_change(choices: Choices, sent: Sequence[bytes]) -> Cost:
    """Of reading the files that were sent and those of the form, and of taking pairs from them.

    Examples are small, and a simulation is not drawn until a view needs it.
    """
    if choices.source != "file" and not sent:
        return NO_WORK
    new, kept = [size_of_file(content) for content in sent], _kept_files(choices)
    # A new file usually replaces those of the form, which are opened only to compare them.
    n_rows = sum(size.n_rows for size in new or kept)
    work = in_turn(size.reading for size in (*new, *kept))
    work += TAKING_A_PAIR.at(n_rows) + steps.cost_of_taking(choices.form, n_rows)
    held = sum(size.n_bytes for size in (*new, *kept)) + _COPIES_SENT * sum(map(len, sent))
    # The reader has its own limits. A file within them is never refused, but may be read alone.
    return Cost(work.seconds, min(work.bytes + held, config.job_memory_mb * MEGABYTE))


def _kept_files(choices: Choices) -> list[FileSize]:
    with suppress(InputError):  # the reading will say what is wrong
        return [files.size_of(*file) for file in files_in(choices.form)]
    return []
