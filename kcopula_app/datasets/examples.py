"""Real data that come with Plotly."""

from dataclasses import dataclass

import numpy as np
import plotly.data

from kcopula_app.datasets.dataset import Dataset, kept_warm
from kcopula_core.samples.ranks import rank_sample
from kcopula_core.series.cautions import cautions
from kcopula_core.series.rate import rate_of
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


EXAMPLES = {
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
}


def example_reference(key: object) -> dict[str, str]:
    return {"data": check_choice(key, EXAMPLES, "example")}


def load(key: str) -> Dataset:
    return kept_warm(key, lambda: _read(key))


def _read(key: str) -> Dataset:
    example = EXAMPLES[key]
    table = getattr(plotly.data, example.table)()
    source = f"plotly.data.{example.table}()"
    imports = ["import plotly.data", "", "import kcopula_core as kc", ""]
    if example.rows:
        table = table.query(example.rows)
        source += f'.query("{example.rows}")'
    x, y = example.fields
    values = table[[x, y]].to_numpy(dtype=np.float64)
    lines = [*imports, f'data = {source}[["{x}", "{y}"]]']
    if example.log_returns:
        values = np.diff(np.log(values), axis=0)
        lines = ["import numpy as np", *lines, "data = np.diff(np.log(data), axis=0)"]
    return Dataset(
        key=key,
        reference=example_reference(key),
        kind="example",
        name=example.name,
        columns=example.columns,
        sample=rank_sample(values),
        python="\n".join(lines),
        warnings=cautions(values, example.columns),
        rate=rate_of(np.array(table[example.dates], "datetime64[s]")) if example.dates else None,
    )
