"""The declaration of a family's parameter beyond theta."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Parameter:
    """A parameter beyond theta. `name` is its keyword in calls, and `label` heads its control.

    `bounds` holds its valid values and `fitted_range` those that a fit searches, ends included.
    A copula that is given no value has the `usual` one.

    A fit estimates the parameter unless it is given a number, and a test estimates it again in
    each resample. One with a `held_note` is held instead: it stays at `usual` unless it is given a
    number or "fit", and the resamples keep the data's value. After "fit", a test carries that note.
    """

    name: str
    label: str
    bounds: tuple[float, float]
    fitted_range: tuple[float, float]
    usual: float
    in_label: str = "{name} {value:.3g}"  # how a copula's label shows a value that is held
    held_note: str = ""

    @property
    def is_held(self) -> bool:
        return bool(self.held_note)

    @property
    def when_fitting(self) -> float | str:
        """What a fit takes if it is given nothing for this parameter."""
        return self.usual if self.is_held else "fit"
