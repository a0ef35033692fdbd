"""Changes on the Data page: joins, groups, words for zero, codes and dates."""

import re

import numpy as np
import pytest

from kcopula_app.datasets import files, ledger
from kcopula_app.features.data import summary_cards
from kcopula_app.server.configuration import config
from tests.app.data_tab import DataTab
from tests.core.floods import PAIRS, PEAKS, VOLUMES, rows

pytestmark = pytest.mark.usefixtures("user")

PLAIN = "peak,volume\n" + rows()
PEAK_SERIES, VOLUME_SERIES = "day,peak\n" + rows("{d},{p}"), "day,volume\n" + rows("{d},{v}")
SITES = "site,peak,volume\n" + rows("East,{p},{v}") + rows("West,{v},{p}")


@pytest.fixture
def tab():
    return DataTab()


@pytest.fixture
def run_python(tab, tmp_path, monkeypatch):
    """The pairs that the page's Python reads from these files."""

    def run(contents_by_name):
        monkeypatch.chdir(tmp_path)
        for name, content in contents_by_name.items():
            (tmp_path / name).write_text(content)
        exec(summary_cards.python_lines(tab.data), names := {})
        return names["data"].tolist()

    return run


def test_a_plain_file_is_offered_nothing_more(tab):
    tab.upload({"a.csv": PLAIN})
    assert (tab.message, tab.buttons) == ("", {})
    assert all(tab.props(f"{name}-field")["hidden"] for name in ("where", "join", "earlier"))


def test_your_file_can_be_chosen_before_there_is_one(tab):
    tab.set(source="file")
    assert (tab.message, tab.props("no-file")["hidden"], tab.reference) == ("", False, None)


def test_other_data_under_the_same_name_start_afresh(tab):
    tab.upload({"data.csv": SITES}).press("Only site = East").set(transform="differences")
    tab.upload({"data.csv": SITES.replace("volume", "total")})
    assert ("no column 'volume'" in tab.message, tab.data.sample.n) == (True, 9)
    tab.upload({"data.csv": "a,b\n" + rows()})
    assert (tab.message, tab.data.sample.values.tolist()) == ("", PAIRS)


def test_a_missing_code_is_read_by_the_files_decimal_mark(tab, run_python):
    files = {"a.csv": "peak;volume\n" + rows("{p};{v}").replace(".", ",") + "9;1,5\n-99,9;2,5\n"}
    tab.upload(files).set(missing="-99,9")
    assert tab.data.sample.values.tolist() == run_python(files) == [*PAIRS, [9, 1.5]]
    assert "missing code -77" in " ".join(tab.set(missing="-99,9; -77").data.warnings)


def test_an_edited_second_file_keeps_the_join_wherever_it_is_dropped(tab):
    wide = "day,volume,twice\n" + rows("{d},{v},{p}")
    tab.upload({"a.csv": PEAK_SERIES, "b.csv": wide}).set(y="volume", transform="differences")
    tab.upload({"b.csv": wide.replace("40.9", "")})
    assert tab.header.startswith("a.csv and b.csv peak and volume · differences n = 8")
    tab.upload({"b.csv": wide, "a.csv": PEAK_SERIES})
    assert tab.header.startswith("a.csv and b.csv peak and volume · differences n = 9")


def test_files_that_give_no_pairs_never_displace_the_good_one(tab):
    reference = tab.upload({"a.csv": PLAIN}).set(x="volume").reference
    for number in range(10):
        tab.upload({f"{number}.csv": "name,colour\nAnn,red\nBob,blue\nCy,green\nDi,grey\nEd,tan\n"})
    assert tab.answer["problem"]
    assert (tab.press("Go back to them").reference, tab.message) == (reference, "")


def test_a_word_is_read_as_zero_in_one_click(tab, run_python):
    files = {"a.csv": PLAIN + rows("no rain,{i}.5")}
    tab.upload(files).press("Read 'no rain' as 0")
    assert tab.props("zeros")["value"] == "no rain"
    expected = PAIRS + [[0, i + 0.5] for i in range(1, 11)]
    assert tab.data.sample.values.tolist() == run_python(files) == expected


def test_several_words_are_read_as_zero_together_or_singly(tab):
    tab.upload({"a.csv": PLAIN + rows("dry,{i}.5") + "T,0.5\n"})
    assert list(tab.buttons) == ["Read 'dry' and 'T' as 0", "Read 'dry' as 0", "Read 'T' as 0"]
    assert tab.press("Read 'dry' as 0").press("Read 'T' as 0").data.sample.n == 21
    assert tab.set(zeros="").press("Read 'dry' and 'T' as 0").data.sample.n == 21


def test_pooled_groups_are_offered_no_changes_from_row_to_row(tab, test_data):
    tab.upload({"a.csv": (test_data / "awkward/sites-stacked.csv").read_bytes()})
    assert "trend" in tab.data.warnings[1]
    assert list(tab.buttons) == ["Only site = East", "Only site = West"]


def test_the_header_has_one_n_for_scripts_to_find(tab):
    stations = "station,peak,volume\n" + rows("12,{p},{v}") + rows("13,{v},{p}")
    tab.upload({"a.csv": stations}).press("Only station = 12")
    assert re.findall(r"n = (\d+)", tab.header) == ["10"]


def test_the_header_names_a_join_of_like_columns_briefly(tab):
    series = {f"{v}.csv": "day,close\n" + rows(f"{{d}},{{{v}}}") for v in "pv"}
    tab.upload(series).set(transform="differences")
    assert tab.header.startswith("p.csv and v.csv close and close · differences n = 9")


def test_a_group_is_chosen_changed_and_undone(tab, run_python):
    tab.upload({"a.csv": SITES}).press("Only site = East")
    assert tab.data.sample.values.tolist() == run_python({"a.csv": SITES}) == PAIRS
    assert "site: East" in tab.header
    menu = {option["label"]: option["value"] for option in tab.props("where")["options"]}
    assert list(menu) == ["All rows", "site = East", "site = West"]
    assert tab.set(where=menu["site = West"]).data.sample.values.T.tolist() == [VOLUMES, PEAKS]
    assert "no column 'site'" in tab.set(header="2").message
    assert "site: West" in tab.set(header="auto").header
    assert tab.set(where=menu["All rows"]).data.sample.n == 20
    assert "site" not in tab.set(where=menu["site = West"]).upload({"b.csv": SITES}).header


def test_two_undated_series_are_joined_by_row_on_request(tab, run_python):
    files = {"a.txt": "row,peak\n" + rows("{i},{p}"), "b.txt": "volume\n" + rows("{v}")}
    assert "second file" in tab.upload({"a.txt": files["a.txt"]}).message
    assert tab.upload({"b.txt": files["b.txt"]}).reference is None
    assert tab.press("Join by row").data.sample.values.tolist() == run_python(files) == PAIRS
    assert not tab.props("join-field")["hidden"]
    assert "lengths differ" in tab.upload({"b.txt": files["b.txt"] + "1.5\n"}).message


def test_an_undated_file_can_still_be_turned_into_changes(tab):
    tab.upload({"a.csv": PLAIN}).set(transform="differences")
    assert tab.data.sample.values == pytest.approx(np.diff(PAIRS, axis=0))
    assert "oldest first" in " ".join([*tab.data.notes, *tab.data.warnings])


@pytest.mark.parametrize(("answer", "rate"), [("Day first", 365.25), ("Month first", 12)])
def test_dates_that_could_be_either_way_round_are_settled_for_the_rate(tab, answer, rate):
    tab.upload({"a.csv": "day,peak,volume\n" + rows("{i:02}/03/2024,{p},{v}")})
    assert (tab.data.sample.n, tab.data.rate) == (10, None)
    assert tab.press(answer).data.rate.per_year == rate
    assert f"'{rate}'" in repr(summary_cards.overview(tab.data)[0])


def test_the_header_names_the_sheet(tab, test_data):
    content = (test_data / "forms/second-sheet.xlsx").read_bytes()
    assert "sheet Data" in tab.upload({"a.xlsx": content}).header


def test_the_reference_stays_while_the_form_does(tab):
    reference = tab.upload({"a.csv": PLAIN}).reference
    assert tab.change().set(x="peak").set(header="one").set(header="auto").reference == reference
    assert tab.set(source="example").set(source="file").reference == reference


def test_removing_the_second_file_brings_back_the_first_files_y(tab):
    tab.upload({"a.csv": "depth,peak,volume\n" + rows("{i}{p},{p},{v}")}).set(y="volume")
    tab.upload({"b.csv": VOLUME_SERIES}, slot="-2").change(press="unjoin")
    assert tab.data.columns == ("depth", "volume")


def test_files_of_one_name_are_told_apart_by_their_values(tab, run_python):
    peaks, volumes = ("day,value\n" + rows(f"{{d}},{{{v}}}") for v in "pv")
    tab.upload({"a.csv": peaks}).upload({"a.csv": volumes}, slot="-2")
    assert tab.data.sample.values.tolist() == PAIRS
    edited = volumes.replace("40.9", "41.9")
    expected = [[peak, 41.9 if volume == 40.9 else volume] for peak, volume in PAIRS]
    assert tab.upload({"a.csv": edited}).data.sample.values.tolist() == expected != PAIRS
    assert run_python({"a.csv": peaks, "second a.csv": edited}) == expected


def test_two_series_under_one_file_name_are_joined(tab):
    tab.upload({"a.csv": PEAK_SERIES}).upload({"a.csv": VOLUME_SERIES})
    assert tab.data.sample.values.tolist() == PAIRS


def test_an_earlier_file_comes_back_with_this_tabs_settings(tab):
    twin = DataTab(tab.upload({"a.csv": PLAIN}))
    twin.answer = tab.answer
    tab.upload({"b.csv": PLAIN})
    twin.set(transform="differences")
    (option,) = tab.change().props("earlier")["options"]
    assert option["label"] == "a.csv: peak and volume"
    assert tab.set(earlier=option["value"]).data.sample.values.tolist() == PAIRS


def test_a_word_for_zero_may_hold_a_comma(tab):
    tab.upload({"a.csv": "peak;volume\n" + rows("{p};{v}") + rows("dry, none;{i}.5")})
    assert tab.press("Read 'dry, none' as 0").data.sample.n == 20


def test_a_refusal_says_which_group_is_still_in_use(tab):
    tab.upload({"a.csv": SITES}).press("Only site = East").set(header="one")
    assert "still in use: a.csv (peak and volume, site: East)" in tab.message


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"cells": " \n"}, "The box is empty."),
        ({"files": [{"name": "b.csv", "contents": "data:;base64,a"}]}, "did not arrive whole"),
        ({"files": [{"name": "b.pdf", "contents": "data:;base64,JVBERg=="}]}, "a PDF document"),
        ({"too_large": {"name": "big.csv", "count": 1}}, "larger than the limit"),
        ({"too_large": {"count": 3}}, "Two files at most"),
        ({"set": {"data-earlier": "form/unknown"}}, "That file is no longer on the server."),
    ],
)
def test_a_refused_change_leaves_the_earlier_data(tab, change, cause):
    before = tab.upload({"a.csv": PLAIN}).reference
    assert cause in tab.change(**change).message
    assert "The earlier data are still in use: a.csv" in tab.message
    assert tab.reference == before


def test_pasted_cells_are_read_like_a_file(tab, run_python):
    cells = PLAIN.replace(",", "\t")
    assert tab.change(cells=cells).data.sample.values.tolist() == PAIRS
    assert run_python({"pasted cells.txt": cells}) == PAIRS


def test_a_file_that_cannot_be_kept_with_its_pairs_is_refused_before_it_is_stored(
    user, monkeypatch
):
    content = b"x,y\n" + b"".join(b"%d,%d\n" % (row, row * 7 % 101) for row in range(1000))
    monkeypatch.setattr(
        files, "config", config.model_copy(update={"store_mb": 2e-6 * len(content)})
    )
    assert "raise KCOPULA_STORE_MB" in DataTab().upload({"large.csv": content}).answer["problem"]
    assert ledger.latest("file") == []
