"""What release 0.1.0 stored when a browser uploaded files. The bytes and values never change.

Each folder in tests/data/promises/uploads holds every entry that the running release wrote, and
its index.json has their names, the browser's cookie and the reference that its tab kept.

- `options`: gauge.txt, undated, with its columns and five reading options set by hand.
- `daily`: daily.csv, which has dates and a gap.
- `joined`: prices-a.csv and prices-b.csv, dropped together and turned into log returns.
"""

import pytest

from tests.promises import adapter, recorded


@pytest.fixture(params=["options", "daily", "joined"])
def reference(request):
    folder, index = f"uploads/{request.param}", recorded.load(f"uploads/{request.param}/index")
    entries = {
        name: (recorded.RECORDS / folder / file).read_bytes()
        for name, file in index["entries"].items()
    }
    with adapter.returning_browser(index["cookie"], index["owner"], entries):
        yield index["reference"]


def test_an_upload_opens_whole(reference, as_recorded, beside_the_files):
    shown, restored = adapter.stored_pairs(reference), adapter.stored_files(reference)
    exec(shown.pop("python"), names := {})
    assert names["data"] == pytest.approx(shown["pairs"], rel=recorded.RELATIVE)
    as_recorded({"shown": shown, "restored": restored})


def test_a_new_tab_finds_the_last_reading(reference, as_recorded):
    as_recorded(adapter.stored_files(None))


def test_an_upload_outlasts_the_next(reference, as_recorded):
    newer = adapter.upload("floods.csv", (recorded.FILES / "floods.csv").read_bytes())
    assert len(adapter.stored_pairs(newer)["pairs"]) == 80
    as_recorded(
        {
            "shown": adapter.stored_pairs(reference)["pairs"],
            "restored": adapter.stored_files(reference)["pairs"],
        }
    )
