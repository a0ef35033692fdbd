"""Small files with durations, dry days, sites or one series, against their known results."""

import json
from pathlib import Path

import pytest
from scipy.stats import kendalltau

from kcopula_core import InputError, read_pair

FOLDER = Path(__file__).parents[2] / "data" / "awkward"
ENTRIES = {entry["file"]: entry for entry in json.loads((FOLDER / "index.json").read_text())}


@pytest.mark.parametrize("name", [name for name in ENTRIES if "tau" in ENTRIES[name]])
def test_the_default_pair_is_right(name):
    entry = ENTRIES[name]
    options = entry.get("options", {})
    second = {"second": FOLDER / options["second"]} if "second" in options else {}
    pair = read_pair(FOLDER / name, **options | second)
    assert (pair.names, pair.n) == ((entry["x"], entry["y"]), entry["n"])
    assert pair.values[[0, -1]].tolist() == [entry["first"], entry["last"]]
    assert kendalltau(*pair.values.T).statistic == pytest.approx(entry["tau"])
    if "events_per_year" in entry:
        assert pair.events_per_year == entry["events_per_year"]
    if "groups" in entry:
        assert f"'{entry['warns_of']}'" in pair.warnings[0]
        for value, tau in entry["groups"]["tau"].items():
            group = read_pair(FOLDER / name, where={entry["groups"]["column"]: value})
            assert kendalltau(*group.values.T).statistic == pytest.approx(tau)


@pytest.mark.parametrize("name", [name for name in ENTRIES if "refused_with" in ENTRIES[name]])
def test_a_refusal_names_its_remedy(name):
    with pytest.raises(InputError, match=ENTRIES[name]["refused_with"]):
        read_pair(FOLDER / name)
