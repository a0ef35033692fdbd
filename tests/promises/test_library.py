"""A program written against the library of release 0.1.0. Its calls and values never change.

It passes every public argument, leaves every default to act once, and reads every documented
attribute. The wording of notes and messages is free, so only their kind is held.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kcopula_core as kc
from kcopula_core.tables import Limits
from tests.promises.recorded import FILES

FLOODS = pd.read_csv(FILES / "floods.csv")[["peak", "volume"]].to_numpy()  # no ties
CLAIMS = pd.read_csv(FILES / "claims.csv").to_numpy()  # many ties, and zeros
FAMILIES = "clayton gumbel frank normal student plackett joe amh fgm independence"
TESTABLE = ("e", "ll", "lls", "mr", "mrs", "t", "beta")
U, V = [0.02, 0.3, 0.9], [0.05, 0.7, 0.97]

pytestmark = pytest.mark.usefixtures("beside_the_files")


def read(result, names):
    return {name: getattr(result, name) for name in names.split()}


def are_sentences(notes):
    return not isinstance(notes, str) and all(isinstance(note, str) for note in notes)


def of_copula(copula):
    assert isinstance(copula, kc.Copula)
    return read(copula, "family flip df label theta tau at_limit tail_dependence")


def of_estimate(estimate):
    assert isinstance(estimate, kc.KernelCopula)
    return {**read(estimate, "method bandwidth n"), "cdf": estimate.cdf(U, V)}


def of_test(test):
    assert isinstance(test, kc.GoodnessOfFit)
    assert are_sentences(test.notes)
    return {
        **read(test, "statistic pvalue pvalue_error bandwidth n_at_limit"),
        **read(test, "null_distribution resampled_thetas"),
        "copula": of_copula(test.copula),
        "theta_interval": test.theta_interval(),
    }


def of_risk(risk):
    assert are_sentences(risk.notes)
    return {
        "x": read(risk.x, "level value chance period n_beyond"),
        "y": read(risk.y, "level value chance period n_beyond"),
        "table": risk.table,
        "is withheld": risk.withheld is not None,
    }


def of_pair(pair):
    assert isinstance(pair, kc.Pair)
    assert are_sentences(pair.notes)
    assert are_sentences(pair.warnings)
    return read(pair, "names n n_left_out values")


# Reading


def test_reading_a_pair(as_recorded):
    path = Path("floods.csv")
    pairs = {
        "default": kc.read_pair("floods.csv"),
        "names": kc.read_pair("floods.csv", x="volume", y="peak"),
        "positions": kc.read_pair(path, 2, 0),
        "bytes": kc.read_pair(path.read_bytes()),
        "dated, with a gap": kc.read_pair("daily.csv"),
        "differences": kc.read_pair("daily.csv", transform="differences"),
        "joined": kc.read_pair("prices-a.csv", second="prices-b.csv", transform="values"),
        "returns": kc.read_pair("prices-a.csv", second="prices-b.csv", transform="log-returns"),
    }
    as_recorded({name: of_pair(pair) for name, pair in pairs.items()})


@pytest.mark.parametrize("through_a_table", [False, True])
def test_reading_options(through_a_table, as_recorded):
    def pair(file, *columns, transform="values", **options):
        if through_a_table:
            file, options = kc.read_table(file, **options), {}
        return of_pair(kc.read_pair(file, *columns, transform=transform, **options))

    dates = {"file": "unclear-dates.csv", "transform": "differences"}
    gauge = {"separator": "semicolon", "decimal": "comma", "header": 2, "encoding": "cp1250"}
    as_recorded(
        {
            "gauge": pair("gauge.txt", 1, 2, **gauge, missing=[-1]),
            "point": pair("unclear-numbers.txt", separator="bar", decimal="point"),
            "comma": pair("unclear-numbers.txt", separator="|", decimal=","),
            "no header": pair("claims.csv", 0, 1, separator="comma", header=0),
            "code found": pair("coded.csv"),
            "code kept": pair("coded.csv", missing=[]),
            "first sheet": pair("sites.xlsx"),
            "sheet by name": pair("sites.xlsx", sheet="South"),
            "sheet by position": pair("sites.xlsx", sheet=1),
            "day first": pair(**dates, date_order="day-first"),
            "month first": pair(**dates, date_order="month-first"),
        }
    )


@pytest.mark.parametrize(("name", "character"), [("tab", "\t"), ("spaces", " ")])
def test_other_separators(name, character):
    content = Path("claims.csv").read_bytes().replace(b",", character.encode())
    assert kc.read_pair(content, separator=name).values.tolist() == CLAIMS.tolist()


def test_reading_two_tables(as_recorded):
    peaks = kc.read_table(Path("floods.csv").read_bytes(), name="peaks.csv", limits=Limits())
    volumes = kc.read_table("floods.csv", decimal="point")
    changes = kc.read_pair(peaks, "peak", "volume", second=volumes, transform="differences")
    as_recorded({"name": peaks.name, "changes": of_pair(changes)})


def test_a_pair_accounts_for_its_reading(as_recorded):
    pair = kc.read_pair("coded.csv")
    said = {"has notes": bool(pair.notes), "has warnings": bool(pair.warnings)}
    as_recorded({**read(pair, "missing_codes decimals"), **said})


@pytest.mark.parametrize("reader", [kc.read_pair, kc.read_table])
@pytest.mark.parametrize(
    ("file", "limit", "too_low"),
    [
        ("floods.csv", "max_bytes", 1000),
        ("floods.csv", "max_rows", 50),
        ("floods.csv", "max_columns", 2),
        ("sites.xlsx", "max_unpacked_bytes", 1000),
    ],
)
def test_limits(reader, file, limit, too_low):
    reader(file, limits=Limits(**{limit: 100 * too_low}))
    with pytest.raises(kc.InputError):
        reader(file, limits=Limits(**{limit: too_low}))


def test_every_form_of_data(as_recorded):
    forms = {
        "pair": kc.read_pair("floods.csv"),
        "array": FLOODS,
        "frame": pd.DataFrame(FLOODS, columns=["peak", "volume"]),
        "list": FLOODS.tolist(),
        "zip": zip(*FLOODS.T, strict=True),
    }
    as_recorded({name: kc.fit_copula(data, "gumbel").theta for name, data in forms.items()})


# Families


@pytest.mark.parametrize("family", FAMILIES.split())
def test_a_family(family, as_recorded):
    tau = 0 if family == "independence" else 0.2
    copula = kc.copula(family, tau=tau)
    as_recorded(
        {
            **of_copula(copula),
            "cdf": copula.cdf(u=U, v=V),
            "pdf": copula.pdf(u=U, v=V),
            "survival": copula.survival(u=U, v=V),
            "conditional": copula.conditional(u=U, v=V),
            "conditional_inverse": copula.conditional_inverse(u=U, p=V),
            "sample": copula.sample(n=3, rng=1),
            "fitted": of_copula(kc.fit_copula(FLOODS, family)),
            "fitted by mpl": kc.fit_copula(FLOODS, family, fit="mpl").theta,
            "fitted under ties": kc.fit_copula(CLAIMS, family).theta,
        }
    )


def test_the_shape_of_a_copula(as_recorded):
    copulas = {
        "theta": kc.copula("clayton", theta=2),
        "flip x": kc.copula("clayton", tau=-0.5, flip="x"),
        "flip y": kc.copula("gumbel", tau=-0.5, flip="y"),
        "flip both": kc.copula("joe", theta=2, flip="both"),
        "df": kc.copula("student", tau=-0.3, df=2.5),
    }
    found = {
        name: {**of_copula(copula), "cdf": copula.cdf(0.3, V), "sample": copula.sample(2, 1)}
        for name, copula in copulas.items()
    }
    as_recorded({**found, "far tail": 1e12 * copulas["theta"].survival(0.999999, 0.999999)})


def test_ways_of_fitting(as_recorded):
    fits = {
        "tau": kc.fit_copula(CLAIMS, "clayton", fit="tau"),
        "tau-b": kc.fit_copula(CLAIMS, "clayton", fit="tau-b"),
        "mpl": kc.fit_copula(CLAIMS, "clayton", fit="mpl"),
        "flip": kc.fit_copula(FLOODS, "clayton", flip="both"),
        "wrong sign": kc.fit_copula(FLOODS, "gumbel", flip="x"),
        "df": kc.fit_copula(FLOODS, "student", df=7),
        "fitted df": kc.fit_copula(FLOODS, "student", df="fit"),
    }
    as_recorded({name: of_copula(fit) for name, fit in fits.items()})


def test_simulating(as_recorded):
    as_recorded(
        {
            "default": kc.simulate("clayton", 0.5, 150, rng=11),
            "normal": kc.simulate("gumbel", -0.4, 3, 2, "normal", "x"),
            "exponential": kc.simulate("student", 0.3, 3, rng=2, margins="exponential", df=9),
            "generator": kc.simulate("frank", 0.3, 3, rng=np.random.default_rng(2)),
            "seed sequence": kc.simulate("frank", 0.3, 3, rng=np.random.SeedSequence(3)),
        }
    )


def test_without_a_seed_samples_differ():
    copula = kc.copula("frank", tau=0.3)
    assert not np.array_equal(copula.sample(5), copula.sample(5))
    assert not np.array_equal(kc.simulate("frank", 0.3, 5), kc.simulate("frank", 0.3, 5))


# Estimates


@pytest.mark.parametrize("method", [*TESTABLE, "se", "plain", "inverse"])
def test_an_estimator(method, as_recorded):
    estimate = kc.kernel_copula(FLOODS, method)
    distances = kc.distances(estimate, kc.copula("gumbel", tau=0.5))
    assert isinstance(distances, kc.Distances)
    as_recorded(
        {
            **of_estimate(estimate),
            **read(distances, "ks cm q"),
            "survival": estimate.survival(U, V),
            "cdf_grid": estimate.cdf_grid(),
            "cdf_at_sample": estimate.cdf_at_sample(),
            "weights": estimate.weights(0.3),
            "under ties": of_estimate(kc.kernel_copula(CLAIMS, method)),
        }
    )


def test_the_options_of_an_estimate(as_recorded):
    estimates = {
        "default": kc.kernel_copula(FLOODS),
        "auto": kc.kernel_copula(FLOODS, method="t", bandwidth="auto"),
        "paper": kc.kernel_copula(FLOODS, method="t", bandwidth="paper"),
        "number": kc.kernel_copula(FLOODS, "ll", np.float64(0.3)),
        "alpha": kc.kernel_copula(FLOODS, alpha=0.25),
        "margin_bandwidth": kc.kernel_copula(FLOODS, margins="kernel", margin_bandwidth=0.4),
        "options that it lacks": kc.kernel_copula(FLOODS, "beta", 0.3, alpha=0.25),
        **{
            margins: kc.kernel_copula(FLOODS, margins=margins)
            for margins in ("ranks", "deheuvels", "midpoint", "kernel")
        },
    }
    as_recorded(
        {
            **{name: of_estimate(estimate) for name, estimate in estimates.items()},
            "own grid": estimates["default"].cdf_grid(u=U, v=V[:2]),
            "weights of y": estimates["default"].weights(u=U, axis=1),
        }
    )


# Tests and rankings


@pytest.mark.parametrize("method", TESTABLE)
def test_a_test_by_each_statistic(method, as_recorded):
    options = {"method": method, "n_resamples": 49, "rng": 2}
    tests = {
        statistic: kc.goodness_of_fit(FLOODS, "gumbel", statistic=statistic, **options)
        for statistic in ("ks", "cm", "q")
    }
    names = "statistic pvalue bandwidth null_distribution"
    as_recorded({statistic: read(test, names) for statistic, test in tests.items()})


def test_the_options_of_a_test(as_recorded):
    def test(data, family, rng=3, **options):
        return of_test(kc.goodness_of_fit(data, family, n_resamples=49, rng=rng, **options))

    default = kc.goodness_of_fit(FLOODS, "gumbel", rng=1)
    as_recorded(
        {
            "default": of_test(default),
            "80% interval": default.theta_interval(level=0.8),
            "two workers": of_test(kc.goodness_of_fit(FLOODS, "gumbel", rng=1, workers=2)),
            "fixed h": test(FLOODS, "frank", bandwidth=0.2),
            "paper": test(FLOODS, "normal", method="t", bandwidth="paper"),
            "mpl": test(FLOODS, "clayton", fit="mpl", flip="both"),
            "df": test(FLOODS, "student", df=7),
            "fitted df": test(FLOODS, "student", df="fit"),
            "at the limit": test(FLOODS, "amh"),
            "ties": test(CLAIMS, "clayton"),
            "ties, tau-b": test(CLAIMS, "clayton", method="e", fit="tau-b"),
            "generator": test(FLOODS, "joe", rng=np.random.default_rng(4)),
        }
    )


def test_a_large_sample(as_recorded):
    data = kc.simulate("gumbel", 0.4, 6000, rng=1)
    test = kc.goodness_of_fit(data, "gumbel", n_resamples=19, rng=1)
    risk = kc.joint_risk(data, [test.copula], 0.99, 0.98, n_resamples=49, rng=1)
    extremes = kc.diagnostics.joint_extremes(data, test.copula, n_resamples=49, rng=1)
    as_recorded({"test": of_test(test), "risk": of_risk(risk), "extremes": extremes})


def test_ranking(as_recorded):
    heard = {}
    options = {"method": "t", "statistic": "ks", "bandwidth": "paper", "fit": "mpl", "df": 7}
    rankings = {
        "default": kc.rank_families(FLOODS, rng=1),
        "options": kc.rank_families(FLOODS * [1, -1], **options, n_resamples=19, rng=2, workers=2),
        "ties": kc.rank_families(
            CLAIMS,
            n_resamples=19,
            rng=3,
            on_row=lambda row, test: heard.update({row["label"]: [row["aic"], test.pvalue]}),
        ),
    }
    best = rankings["default"].iloc[0]
    fit = kc.fit_copula(FLOODS, best.family, flip=best.flip)
    as_recorded({**rankings, "on_row": heard, "best": of_copula(fit)})


# Joint risk


def test_return_periods(as_recorded):
    gumbel = kc.copula("gumbel", tau=0.671)
    periods = {
        "default": kc.return_periods(gumbel, 0.99, 0.99),
        "options": kc.return_periods(gumbel, U, 0.05, events_per_year=252, tail="lower"),
        "estimate": kc.return_periods(kc.kernel_copula(FLOODS), u=0.8, v=0.7, tail="upper"),
    }
    as_recorded({name: read(found, "both either") for name, found in periods.items()})


def test_joint_risk(as_recorded):
    def risk(data, fits, x, y, **options):
        return of_risk(kc.joint_risk(data, fits, x, y, n_resamples=49, rng=2, **options))

    fits = [kc.fit_copula(FLOODS, "gumbel"), kc.fit_copula(FLOODS, "student")]
    by_mpl = [kc.fit_copula(FLOODS, "clayton", fit="mpl", flip="both")]
    annual = kc.read_pair("floods.csv")
    tied = risk(CLAIMS, [kc.fit_copula(CLAIMS, "clayton")], 8, 6, unit="value")
    as_recorded(
        {
            "default": of_risk(kc.joint_risk(FLOODS, fits, 0.8, 0.9, rng=1)),
            "periods": risk(FLOODS, fits, 5, 10, unit="period"),
            "a pair of years": risk(annual, fits[:1], 5, 10, unit="period"),
            "values": risk(FLOODS, fits[:1], 1500, 110, unit="value", tail="upper"),
            "two units": risk(FLOODS, fits[:1], 1500, 0.8, unit=("value", "quantile")),
            "beyond the data": risk(FLOODS, fits[:1], 100, 200, unit="period"),
            "lower": risk(
                FLOODS, fits[:1], 0.5, 0.4, unit="period", tail="lower", events_per_year=12
            ),
            "options": risk(FLOODS, by_mpl, 0.8, 0.8, method="mr", bandwidth=0.1, fit="mpl"),
            # Not the kernel's row: at a tied value, the release left its interval to rounding.
            "tied values": {**tied, "table": tied["table"].head(1)},
        }
    )


def test_scenarios(as_recorded):
    fit = kc.copula("gumbel", tau=0.5)
    as_recorded(
        {
            "no ties": kc.scenarios(FLOODS, fit, 1000, rng=1),
            "ties": kc.scenarios(data=CLAIMS, copula=fit, n=4, rng=2),
        }
    )


# Diagnostics


def test_cell_density(as_recorded):
    cell_density, estimate = kc.diagnostics.cell_density, kc.kernel_copula(FLOODS, "ll")
    cells = {
        "default": cell_density(kc.copula("clayton", tau=0.5)),
        "options": cell_density(estimate, axes="normal", n_cells=12),
    }
    assert isinstance(cells["default"], kc.diagnostics.CellDensity)
    names = "edges centres density n_negative cap"
    as_recorded({name: read(found, names) for name, found in cells.items()})


@pytest.mark.parametrize("name", ["joint_extremes", "tail_concentration"])
def test_the_tails(name, as_recorded):
    view, fit = getattr(kc.diagnostics, name), kc.copula("gumbel", tau=0.5)
    as_recorded(
        {"default": view(FLOODS, fit, rng=1), "ties": view(CLAIMS, fit, n_resamples=49, rng=2)}
    )


@pytest.mark.parametrize("ties", ["no ties", "ties"])
def test_rank_plots(ties, as_recorded):
    data, fit = CLAIMS if ties == "ties" else FLOODS, kc.copula("gumbel", tau=0.5)
    chi = kc.diagnostics.chi_plot(data, fit)
    assert isinstance(chi, kc.diagnostics.ChiPlot)
    as_recorded({"k": kc.diagnostics.k_plot(data, fit), "chi": read(chi, "points limit n_points")})


def test_slice_band(as_recorded):
    options = {"v": 0.9, "method": "mr", "bandwidth": 0.2, "n_resamples": 49, "rng": 2}
    band = kc.diagnostics.slice_band
    as_recorded({"default": band(FLOODS, rng=1), "options": band(CLAIMS, **options)})


# Studies


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("mean_error", {"methods": ["e", "mr"], "zoom": True}),
        ("corner_bias", {"methods": ["mr"]}),
        ("bias_and_variance", {"method": "lls", "bandwidths": [0.1, 0.3], "u": 0.3, "v": 0.6}),
        (
            "estimation_errors",
            {"methods": ["se", "t"], "bandwidths": ["paper", 0.3], "margins": "exponential"},
        ),
        (
            "rejection_rates",
            {"null": "gumbel", "null_flip": "both", "methods": ["mr"], "n_resamples": 39},
        ),
    ],
)
def test_a_study(name, options, as_recorded):
    study, few = getattr(kc, name), {"n_samples": 20, "rng": 2}
    null = {"null": "frank"} if name == "rejection_rates" else {}
    as_recorded(
        {
            "default n": study("clayton", 0.5, **null, **few),
            "default n_samples": study("clayton", 0.5, 20, **null, rng=1),
            "flip": study("clayton", -0.4, n=40, flip="x", **options, **few, workers=2),
            "df": study("student", 0.4, n=40, df=2, **options, **few, workers=map),
        }
    )


def test_studies_of_several_sizes(as_recorded):
    null = {"null": "student", "null_df": 9, "statistics": ["cm"], "methods": ["lls"]}
    bootstrap = {"critical_values": "bootstrap", "n_resamples": 19, "n_samples": 20, "rng": 1}
    as_recorded(
        {
            "bias": kc.corner_bias("gumbel", 0.5, [30, 60], n_samples=20, rng=1),
            "rates": kc.rejection_rates("clayton", 0.5, [30, 60], **null, **bootstrap),
        }
    )


# Progress and refusals

_QUICK_TEST, _QUICK_STUDY = {"n_resamples": 19, "rng": 1}, {"n_samples": 20, "rng": 1}
_FIT = kc.copula("gumbel", tau=0.5)


@pytest.mark.parametrize(
    ("name", "arguments", "options"),
    [
        ("goodness_of_fit", (FLOODS, "frank"), _QUICK_TEST),
        ("rank_families", (FLOODS,), _QUICK_TEST),
        ("joint_risk", (FLOODS, [_FIT], 0.8, 0.8), _QUICK_TEST),
        ("mean_error", ("frank", 0.3, 20), _QUICK_STUDY),
        ("corner_bias", ("frank", 0.3, 20), _QUICK_STUDY),
        ("bias_and_variance", ("frank", 0.3, 20), _QUICK_STUDY),
        ("estimation_errors", ("frank", 0.3, 20), _QUICK_STUDY),
        ("rejection_rates", ("frank", 0.3, 20), {"null": "frank", **_QUICK_TEST, **_QUICK_STUDY}),
    ],
)
def test_progress_is_told_and_can_cancel(name, arguments, options):
    function, told = getattr(kc, name), []
    function(*arguments, **options, progress=lambda done, total: told.append(done / total))
    assert told == sorted(told)
    assert told[-1] == 1
    with pytest.raises(ZeroDivisionError):
        function(*arguments, **options, progress=lambda done, total: done / 0)


REFUSED = {
    "a row with NaN": lambda: kc.kernel_copula([*FLOODS, (np.nan, 1)]),
    "a masked value": lambda: kc.kernel_copula(np.ma.masked_greater(FLOODS, 2000)),
    "complex numbers": lambda: kc.kernel_copula(FLOODS * 1j),
    "perfect order": lambda: kc.fit_copula(FLOODS[:, [0, 0]], "frank"),
    "a tau out of reach": lambda: kc.copula("fgm", tau=0.5),
    "a test by SE": lambda: kc.goodness_of_fit(FLOODS, "frank", method="se"),
    "a value beyond the data": lambda: kc.joint_risk(FLOODS, [_FIT], 1e6, 100, unit="value"),
    "a period of one event": lambda: kc.joint_risk(FLOODS, [_FIT], 1, 1, unit="period"),
    "an absent column": lambda: kc.read_pair("floods.csv", "depth", "peak"),
    "the wrong separator": lambda: kc.read_pair("floods.csv", separator="semicolon"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_bad_input_raises_input_error(case):
    with pytest.raises(kc.InputError):
        REFUSED[case]()
