"""Every family's fit by likelihood, which finds the best one. All pages share it."""

from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import pandas as pd

from kcopula_app import datasets
from kcopula_app.datasets import NO_WORK, Dataset, Identity, Outline
from kcopula_app.server.grid_cache import cache
from kcopula_app.server.jobs import Cost, Job, Run, checkpoint
from kcopula_app.server.storage import memory
from kcopula_app.server.users import acting_as, current_user
from kcopula_app.ui.costs import cost_of_fits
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
        """Neither the family nor the test matters to them."""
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
        with data.as_owner():
            return cache.get(self._name(data))

    def cost_in_request(self, data: Outline) -> Cost:
        """A request computes them only if that is quick. Otherwise this raises `UnfittedError`."""
        if self.known(data) is not None:
            return NO_WORK
        cost = cost_of_fits(data, self.options)
        if cost.seconds > _QUICK_SECONDS:
            raise UnfittedError("The best family is not known yet. Wait for it, or choose one.")
        return cost

    def at_hand(self, data: Dataset | Outline) -> pd.DataFrame:
        """For a request. One that has the data must have expected `cost_in_request` with them."""
        if (table := self.known(data)) is not None:
            return table.copy()
        cost = self.cost_in_request(Outline.of(data))
        return self.computed(data.load_for(cost) if isinstance(data, Outline) else data, checkpoint)

    def computed(self, data: Dataset, progress: Progress | None = None) -> pd.DataFrame:
        """Of several threads that ask at once, one computes them and the others wait."""
        user = current_user()

        def build() -> pd.DataFrame:
            table = cache.get(self._name(data))
            if table is None:
                with acting_as(user):  # the fits may be everyone's, but a job's progress is not
                    table = self._fit_each(data, progress)
                self.keep(data, table)
            return table

        with data.as_owner():
            return memory.get(self._name(data), build, _size).copy()

    def keep(self, data: Identity, table: pd.DataFrame) -> None:
        with data.as_owner():
            cache.set(self._name(data), table)

    def _fit_each(self, data: Dataset, progress: Progress | None) -> pd.DataFrame:
        families, parameters = self.options.families, dict(self.options.ranking_parameters)
        rows, n_rows = [], len(candidate_models(data.sample, families))
        for row in fit_rows(data.sample, families, LIKELIHOOD, parameters):
            rows.append(row)
            if progress:
                progress(len(rows), n_rows)
        return ranking_table(rows)

    def _name(self, data: Identity) -> str:
        return f"fits/{data.key}/{self.options.families}/{self.options.ranking_parameters}"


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
