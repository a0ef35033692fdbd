"""Real data that come with Plotly, and a simulated record."""

from dataclasses import dataclass, replace

import numpy as np
import plotly.data

from kcopula_app.datasets.dataset import AS_ARRAY, Dataset, Identity
from kcopula_app.datasets.outlines import Outline, held
from kcopula_core import Pair, simulate_record
from kcopula_core.samples.ranks import rank_sample
from kcopula_core.series.cautions import cautions
from kcopula_core.series.pair import with_cautions
from kcopula_core.support.checks import check_choice


@dataclass(frozen=True)
class Example:
    """Two columns of a table in `plotly.data`: of the `rows` that a query picks, or of all."""

    name: str
    columns: tuple[str, str]
    table: str
    fields: tuple[str, str]
    rows: str | None = None
    log_returns: bool = False
    dates: str | None = None  # the field that dates the rows

    story = "These are real data that come with Plotly."

    def pair(self) -> Pair:
        table = getattr(plotly.data, self.table)()
        source = f"plotly.data.{self.table}()"
        imports = ["import plotly.data", "", "import kcopula_core as kc", ""]
        if self.rows:
            table = table.query(self.rows)
            source += f'.query("{self.rows}")'
        x, y = self.fields
        values = table[[x, y]].to_numpy(dtype=np.float64)
        lines = [*imports, f'data = {source}[["{x}", "{y}"]]']
        if self.log_returns:
            values = np.diff(np.log(values), axis=0)
            lines = ["import numpy as np", *lines, "data = np.diff(np.log(data), axis=0)"]
        times = None
        if self.dates:  # a return has the later of its two dates
            first = len(table) - len(values)
            times = np.array(table[self.dates], "datetime64[s]")[first:]
            lines += [
                f'dates = list({source}["{self.dates}"])[{first}:]',
                f"pair = kc.Pair.of(data, {self.columns!r}, times=dates)",
                AS_ARRAY,
            ]
        pair = Pair.of(values, self.columns, python="\n".join(lines), times=times)
        return with_cautions(pair, cautions(values, self.columns))


@dataclass(frozen=True)
class SimulatedRecord:
    name: str
    years: int
    seed: int

    story = (
        "These data are simulated, and come from no real place. Storms raise the rain, in "
        "millimetres, and the sea, in metres, together, and fade over the next days."
    )

    def pair(self) -> Pair:
        call = f"pair = kc.simulate_record({self.years}, rng={self.seed})"
        python = "\n".join(["import kcopula_core as kc", "", call, AS_ARRAY])
        return replace(simulate_record(self.years, self.seed), python=python)


EXAMPLES: dict[str, Example | SimulatedRecord] = {
    "stocks": Example(
        "Weekly returns of Apple and Microsoft",
        ("Apple, log return", "Microsoft, log return"),
        "stocks",
        ("AAPL", "MSFT"),
        log_returns=True,
        dates="date",
    ),
    "gapminder": Example(
        "Income and life expectancy, 2007",
        ("GDP per person", "Life expectancy"),
        "gapminder",
        ("gdpPercap", "lifeExp"),
        rows="year == 2007",
    ),
    "tips": Example("Restaurant bills and tips", ("Bill", "Tip"), "tips", ("total_bill", "tip")),
    "iris": Example(
        "Iris sepals and petals",
        ("Sepal length", "Petal length"),
        "iris",
        ("sepal_length", "petal_length"),
    ),
    "storms": SimulatedRecord("Simulated daily rain and sea level", years=40, seed=1),
}


def example_reference(key: object) -> dict[str, str]:
    return {"data": check_choice(key, EXAMPLES, "example")}


def outline(key: str) -> Outline:
    """Every example is small, so it is loaded at once."""
    return Outline.of(held(Identity(key, example_reference(key), "example"), lambda: _read(key)))


def _read(key: str) -> Dataset:
    pair = EXAMPLES[key].pair()
    name, sample = EXAMPLES[key].name, rank_sample(pair.values)
    return Dataset(key, example_reference(key), "example", name, pair, sample)
