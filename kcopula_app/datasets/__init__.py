"""The current data.

The browser holds a small reference to them. One to an example or a simulated sample says how to
make the data, so it can go into a link. One to an upload is an id in the server's store. Either may
also name a step, which is taken anew from the rows whenever it is not at hand.
"""

from collections.abc import Mapping

from kcopula_app.datasets import examples, simulated, steps, uploads
from kcopula_app.datasets.dataset import Dataset, Identity, Reference
from kcopula_app.datasets.examples import EXAMPLES, example_reference
from kcopula_app.datasets.ledger import ExpiredError
from kcopula_app.datasets.outlines import NO_WORK, Outline
from kcopula_app.datasets.simulated import SIMULATION, WORKED_EXAMPLE, simulated_reference
from kcopula_app.datasets.uploads import is_upload, save_upload
from kcopula_app.settings.declarations import Choice
from kcopula_core import InputError

DATASET = "dataset"
LINK_NAMES = ("data", *(setting.name for setting in (*SIMULATION, *steps.SETTINGS)))

_LINKED = Choice("data", "Data", {key: key for key in ("simulated", *EXAMPLES)}, "simulated")


def load(reference: object) -> Dataset:
    """The data that a reference names. A request that would wait long for them becomes a job."""
    found = outline(reference)
    return found.load_for(NO_WORK) if found.loading.seconds else found.fetch()


def outline(reference: object) -> Outline:
    """What is known of those data at once. No reference names the worked example."""
    if reference is None:
        reference = WORKED_EXAMPLE
    if not isinstance(reference, dict):
        raise InputError("The page did not say which data to use. Choose them on the Data page.")
    if reference.get("data") == "upload":
        return steps.taken(uploads.outline(reference), reference)
    kind = _LINKED.check(reference.get("data"))
    rows = simulated.outline(reference) if kind == "simulated" else examples.outline(kind)
    return steps.taken(rows, reference)


def linked_reference(query: Mapping[str, object]) -> tuple[Reference, list[str]]:
    """The data that a link names, if it names any, and what was wrong with them."""
    if "data" not in query:
        return None, []
    try:
        kind = _LINKED.check(query["data"])
        rows = simulated.reference_to(query) if kind == "simulated" else example_reference(kind)
    except InputError as error:
        return None, [f"Its data were left out: {error}"]
    try:
        step = steps.spelled(query)
        return load(rows | step).reference if step else rows, []
    except InputError as error:
        return rows, [f"Its step was left out: {error}"]
