import numpy as np
import pytest

import kcopula_core as kc
from kcopula_app import datasets
from kcopula_app.datasets.ledger import pairs_key
from kcopula_app.server.storage import lasting, memory
from kcopula_app.server.users import acting_as, new_id

pytestmark = pytest.mark.usefixtures("user")

PAIRS = np.array([[1.0, 2], [2, 1], [3, 3], [4, 5], [5, 4]])
REFERENCES = [
    None,
    *map(datasets.example_reference, datasets.EXAMPLES),
    datasets.simulated_reference(family="joe", tau=-0.4, flip="x", n=40, margins="normal"),
    datasets.simulated_reference(family="student", df=2.5, seed=7),
    datasets.simulated_reference(family="independence"),
]


def upload(values=PAIRS):
    return datasets.save_upload(values, name="mine.csv", columns=("a", "b"), python="")


@pytest.mark.parametrize("reference", REFERENCES)
def test_the_shown_python_loads_the_same_pairs(reference):
    data, names = datasets.load(reference), {}
    exec(data.python, names)
    np.testing.assert_array_equal(np.asarray(names["data"]), data.sample.values)


@pytest.mark.parametrize("reference", REFERENCES)
def test_a_link_gives_another_user_the_same_pairs(reference):
    mine = datasets.load(reference)
    with acting_as(new_id()):
        linked, faults = datasets.linked_reference(mine.reference)
        np.testing.assert_array_equal(datasets.load(linked).sample.values, mine.sample.values)
    assert faults == []


@pytest.mark.parametrize(
    "query",
    [
        {"data": "upload", "id": "0" * 32},
        {"data": "simulated", "data_n": "1e9"},
        {"data": "simulated", "data_family": "fgm", "data_tau": "0.9"},
    ],
)
def test_data_that_a_link_cannot_give_are_reported(query):
    reference, faults = datasets.linked_reference(query)
    assert reference is None
    assert len(faults) == 1


def test_an_upload_is_read_back_from_the_store_by_a_process_that_has_not_seen_it(monkeypatch):
    reference = upload()
    monkeypatch.setattr(memory, "get", lambda name, build, size: build())
    data = datasets.load(reference)
    assert (data.name, data.columns, data.sample.tau) == (
        "mine.csv",
        ("a", "b"),
        pytest.approx(0.6),
    )


def test_an_upload_belongs_to_its_user_until_it_is_forgotten():
    reference = upload()
    with acting_as(new_id()), pytest.raises(datasets.ExpiredError):
        datasets.load(reference)
    assert datasets.load(reference).sample.n == 5
    lasting.delete(pairs_key(reference["id"]))
    with pytest.raises(datasets.ExpiredError, match="Upload them again"):
        datasets.load(reference)


@pytest.mark.parametrize(
    "reference", [[], "tips", {}, {"data": ["tips"]}, {"data": "upload", "id": "../../x"}]
)
def test_a_malformed_reference_is_refused(reference):
    with pytest.raises(kc.InputError):
        datasets.load(reference)


def test_pairs_that_cannot_be_ranked_are_not_kept():
    with pytest.raises(kc.InputError):
        upload(PAIRS[:2])
