"""Every family's fit by likelihood, which finds the best one. All pages share it."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import pandas as pd

from kcopula_app import datasets
from kcopula_app.datasets import NO_WORK, Dataset, Identity, Outline
from kcopula_app.server.jobs import Cost, Job, Run, checkpoint
from kcopula_app.server.storage import memory
from kcopula_app.ui.costs import cost_of_fits
from kcopula_app.ui.remembered import recall, remember, remembered
from kcopula_app.ui.views import PendingError
from kcopula_core.analysis import Options
from kcopula_core.testing.ranking import LIKELIHOOD, candidate_models, fit_rows
from kcopula_core.testing.rows import ranking_table
from kcopula_core.types import Progress

_QUICK_SECONDS = 3  # any longer, and a request should not hold its thread for them


class UnfittedError(PendingError):
    """The fits take long on these data, and their job has not finished."""


@dataclass(frozen=True)
class Fits:
    """The fits of these options' families to the data that `reference` names."""

    reference: dict[str, Any]
    options: Options

    @classmethod
    def of(cls, data: Identity, options: Options) -> "Fits":
        """Only the options that change the fits are kept, so that all pages find the same."""
        return cls(
            data.reference,
            Options(
                fit=LIKELIHOOD,
                families=options.families,
                ranking_parameters=options.ranking_parameters,
            ),
        )

    @property
    def cost(self) -> Cost:
        data = datasets.outline(self.reference)
        return data.with_loading(cost_of_fits(data, self.options))

    def known(self, data: Identity) -> pd.DataFrame | None:
        """The table, if it has been computed. It must not be changed."""
        return recall(data, self._name)

    def cost_in_request(self, data: Outline) -> Cost:
        """A request computes them only if that is quick. Otherwise this raises `UnfittedError`."""
        if self.known(data) is not None:
            return NO_WORK
        cost = cost_of_fits(data, self.options)
        if cost.seconds > _QUICK_SECONDS:
            raise UnfittedError("The best family is not known yet. Wait for it, or choose one.")
        return cost

    def at_hand(self, data: Dataset | Outline) -> pd.DataFrame:
        """The table, for a request. It is computed only if that is quick.

        A caller that passes loaded data must have counted `cost_in_request` in its own cost.
        """
        if (table := self.known(data)) is not None:
            return table.copy()
        cost = self.cost_in_request(Outline.of(data))
        return self.computed(data.load_for(cost) if isinstance(data, Outline) else data, checkpoint)

    def computed(self, data: Dataset, progress: Progress | None = None) -> pd.DataFrame:
        """Of several threads that ask at once, one computes them and the others wait."""

        def build() -> pd.DataFrame:
            return remembered(data, self._name, lambda: self._fit_each(data, progress))

        with data.as_owner():
            return memory.get(f"{self._name}/{data.key}", build, _size).copy()

    def keep(self, data: Identity, table: pd.DataFrame) -> None:
        remember(data, self._name, table)

    def _fit_each(self, data: Dataset, progress: Progress | None) -> pd.DataFrame:
        families, parameters = self.options.families, dict(self.options.ranking_parameters)
        rows, n_rows = [], len(candidate_models(data.sample, families))
        for row in fit_rows(data.sample, families, LIKELIHOOD, parameters):
            rows.append(row)
            if progress:
                progress(len(rows), n_rows)
        return ranking_table(rows)

    @property
    def _name(self) -> str:
        return f"fits/{self.options.families}/{self.options.ranking_parameters}"


def _size(table: pd.DataFrame) -> int:
    return int(table.memory_usage(deep=True).sum())


def run_fits(fits: Fits, run: Run) -> pd.DataFrame:
    return fits.computed(datasets.load(fits.reference), run.progress)


FITS_JOB = Job(
    "fits",
    work=run_fits,
    cost=attrgetter("cost"),
    shared=lambda fits: not datasets.is_upload(fits.reference),
    data=attrgetter("reference"),
)
