"""A row of units below the names gives the pair its units, and nothing else does."""

import pytest

import kcopula_core as kc

ROWS = "2020-01-01,1.5,7\n2020-01-02,2.5,3\n2020-01-03,0.5,4\n2020-01-04,4.5,9\n2020-01-05,3,1\n"


def read(header, **options):
    return kc.read_pair(f"{header}\n{ROWS}".encode(), **options)


@pytest.mark.parametrize(
    ("header", "units"),
    [
        ("date,rain,flow\n,mm,m3/s", ("mm", "m3/s")),
        ("date,rain,flow\nyyyy-mm-dd,(mm),[cfs]", ("mm", "cfs")),
        ("date,rain,flow\nUnits,in mm,knots", ("mm", "knots")),
        ("date,rain,flow\n-,mm,-", ("mm", "")),
        ("#date,rain,flow\n#yy-mm-dd,in,ft", ("in", "ft")),
        ("date,rain (mm),flow\n,mm,cfs", ("", "cfs")),
        ("date,rain,flow", ("", "")),
        ("date,rain,flow\n20d,14n,14n", ("", "")),
        ("date,rain,flow\n<date>,<dbl>,<dbl>", ("", "")),
        ("date,rain,flow\nstring,float64,int", ("", "")),
        ("date,rain,flow\n----,----,----", ("", "")),
        ("date,rain,flow\nTicker,AAA,BBB", ("", "")),
    ],
)
def test_only_a_row_of_units_gives_units(header, units):
    pair = read(header)
    assert (pair.n, pair.units) == (5, units)


def test_units_follow_their_columns_and_end_with_a_ratio():
    header = "date,rain,flow\n,mm,cfs"
    assert read(header, x="flow", y="rain").units == ("cfs", "mm")
    assert read(header, transform="differences").units == ("mm", "cfs")
    assert read(header, transform="log-returns").units == ("", "")


def test_a_buoy_s_units_outlast_a_step_to_events(real_files):
    record = kc.read_pair(real_files / "ndbc_46097h201908qc.txt", "WSPD", "PRES")
    events = kc.peaks_over_threshold(record, threshold=4, separation_days=0.25)
    assert record.units == events.units == ("m/s", "hPa")
