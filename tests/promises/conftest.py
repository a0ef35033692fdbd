import pytest

from tests.promises import recorded


@pytest.fixture
def as_recorded(request):
    """Checks a result against this test's entry, in the record that is named after its module."""

    def check(found):
        record = recorded.load(request.path.stem.removeprefix("test_"))
        changes = list(recorded.differences(found, record[recorded.entry_of(request.node)]))
        assert not changes, "\n".join(["A promise of the release is broken:", *changes])

    return check


@pytest.fixture
def beside_the_files(monkeypatch):
    monkeypatch.chdir(recorded.FILES)
