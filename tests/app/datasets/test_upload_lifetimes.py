"""How long uploads stay on the server, and what is said when they are gone."""

import time

import pytest

from kcopula_app import datasets
from kcopula_app.datasets import ledger
from kcopula_app.features.data.forgetting import forget_user
from kcopula_app.server.configuration import config
from kcopula_app.server.storage import lasting
from tests.app.data_tab import DataTab
from tests.core.floods import rows

pytestmark = pytest.mark.usefixtures("user")

PLAIN = "peak,volume\n" + rows()


@pytest.fixture
def wait(monkeypatch):
    """Moves the clock on by a share of the idle limit."""

    def move_on(share, now=time.time):
        moved.append(share * config.idle_hours * 3600)
        monkeypatch.setattr(time, "time", lambda: now() + sum(moved))

    moved = []
    return move_on


def upload_many(tab, count):
    tabs_keys = [tab.upload({f"{i}.csv": PLAIN}).answer["uses"] for i in range(count)]
    return [{key for key in keys if lasting.touch(key)} for keys in tabs_keys]


def test_data_in_use_stay_and_the_rest_is_bounded():
    first = DataTab().upload({"a.csv": PLAIN})
    left = upload_many(DataTab(first), 30)
    assert first.set(x="volume").data.columns == ("volume", "peak")
    assert not any(left[: -ledger.SPARE])
    assert all(left[-3:])


def test_over_the_users_limit_the_tab_that_was_idle_longest_gives_way(monkeypatch):
    monkeypatch.setattr(ledger, "MOST_BYTES", 2 * (len(PLAIN) + 10 * 16))
    tabs = []
    for name in "abc":
        tabs.append(DataTab(*tabs).upload({f"{name}.csv": PLAIN}))
    assert [tab.data.name for tab in tabs[1:]] == ["b.csv", "c.csv"]
    with pytest.raises(datasets.ExpiredError, match="later uploads"):
        datasets.load(tabs[0].reference)


def test_using_the_pairs_keeps_their_files(wait):
    series = {f"{v}.csv": f"day,{v}\n" + rows(f"{{d}},{{{v}}}") for v in "pv"}
    tab = DataTab().upload(series)
    for _ in range(3):
        wait(0.6)
        datasets.load(tab.reference)
    assert tab.set(transform="differences").data.sample.n == 9


@pytest.mark.parametrize("cause", ["hours without use", "Forget my data", "store was full"])
def test_the_true_cause_is_given(cause, wait):
    tab = DataTab().upload({"a.csv": PLAIN})
    if cause == "hours without use":
        wait(1.01)
    elif cause == "Forget my data":
        forget_user()
    else:
        for key in tab.answer["uses"]:
            lasting.delete(key)
    with pytest.raises(datasets.ExpiredError, match=cause) as raised:
        datasets.load(tab.reference)
    assert ("hours" in str(raised.value)) == ("hours" in cause)
    assert cause in tab.set(x="volume").message


def test_an_expired_file_gets_its_settings_back_when_it_is_uploaded_again(wait):
    tab = DataTab().upload({"a.csv": PLAIN}).set(x="volume")
    wait(1.01)
    assert tab.upload({"a.csv": PLAIN}).data.columns == ("volume", "peak")
