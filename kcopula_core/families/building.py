"""From a caller's family, flip and parameters to a checked model or copula."""

from collections.abc import Mapping
from dataclasses import replace

from kcopula_core.families.copulas import Copula, Model
from kcopula_core.families.flipped import FLIPS
from kcopula_core.families.parameter import Parameter
from kcopula_core.families.registry import FAMILIES, known_parameters
from kcopula_core.support import checks
from kcopula_core.support.errors import InputError

_MOST_HALVINGS = 12

Given = float | str | None  # for a parameter beyond theta: a number, "fit", or None for its default


def copula(
    family: str,
    *,
    tau: float | None = None,
    theta: float | None = None,
    flip: str | None = None,
    df: float | None = None,
    **parameters: float | None,
) -> Copula:
    """The copula of a family with the given Kendall's tau, or with the given theta.

    Parameters
    ----------
    family : str
        The family's key, such as "clayton".
    tau, theta : float, optional
        Exactly one of them. Tau is that of the flipped copula, and theta of the unflipped one.
    flip : {"x", "y", "both"}, optional
        The variables to replace by one minus themselves.
    df : float, optional
        Student's degrees of freedom, 4 by default.
    **parameters : float
        The `delta` of BB1 or BB7, or Tawn's `psi`. Each has a usual value by default, or one
        nearer to a simpler family if the usual one cannot reach tau.

    Returns
    -------
    Copula
        The copula.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> kc.copula("clayton", tau=-0.5, flip="x")
    <Copula Clayton (x flipped): theta 2, tau -0.5>
    """
    model = copula_model(family, flip, df=df, **parameters)
    none_given = all(value is None for value in (df, *parameters.values()))
    if tau is not None and len(model.held) == 1 and none_given:
        model = _reaching(model, checks.check_number(tau, "Kendall's tau", -1, 1))
    return model.at(theta=theta, tau=tau)


def _reaching(model: Model, tau: float) -> Model:
    """The model if it reaches tau. Otherwise its second parameter moves until it does.

    Each move is half the way to the value at which a nested family has the same theta.
    """
    [value] = model.held_values.values()
    for end in (each.vector[1] for each in model.formulas.nested if each.vector[1] is not None):
        for left in [*(0.5**halvings for halvings in range(_MOST_HALVINGS)), 0]:
            moved = replace(model, held=(end + left * (value - end),))
            if moved.reach[0] <= tau <= moved.reach[1]:
                return moved
    return model


def copula_model(family: str, flip: str | None = None, **parameters: float | None) -> Model:
    """A checked model in which only theta is free. The rest have the given or the usual values."""
    given = _given_parameters(family, flip, parameters)
    return Model(
        family, flip, tuple(_check_value(family, each, value) for each, value in given.items())
    )


def model_to_fit(
    family: str, flip: str | None = None, fit: str = "tau", **parameters: Given
) -> Model:
    """A checked model in which theta is free, and so is each parameter that `fit` must choose."""
    held: list[float | None] = []
    for each, value in _given_parameters(family, flip, parameters).items():
        value = each.default_in(fit) if value is None else value
        is_free = isinstance(value, str) and checks.check_choice(value, ["fit"], each.label.lower())
        held.append(None if is_free else _check_value(family, each, value))
    if held.count(None) > 1:
        raise InputError("A fit chooses theta and one more parameter. Give numbers for the rest.")
    return Model(family, flip, tuple(held))


def offered_flips(family: str) -> tuple[str | None, ...]:
    """Those under which a ranking tries the family. None stands for no flip."""
    return (None, *FLIPS) if FAMILIES[family].offers_flips else (None,)


def own_parameters(family: str, parameters: Mapping[str, Given]) -> dict[str, Given]:
    """Those that this family has. A name that no family has is refused."""
    for name in parameters.keys() - known_parameters():
        raise InputError(
            f"Unknown argument {name!r}. Check its spelling against this function's arguments, and "
            f"the families' parameters: {', '.join(known_parameters())}."
        )
    return {each.name: parameters.get(each.name) for each in FAMILIES[family].other_parameters}


def _given_parameters(
    family: str, flip: str | None, parameters: Mapping[str, Given]
) -> dict[Parameter, Given]:
    """What was given for each of the family's parameters beyond theta."""
    formulas = FAMILIES[checks.check_choice(family, FAMILIES, "family")]
    if flip is not None:
        checks.check_choice(flip, FLIPS, "flip")
    own = own_parameters(family, parameters)
    for name, value in parameters.items():
        if name not in own and value is not None:
            label = known_parameters()[name].label.lower()
            raise InputError(f"The {formulas.label} family has no {label}. Give none.")
    return {each: own[each.name] for each in formulas.other_parameters}


def _check_value(family: str, parameter: Parameter, value: object) -> float:
    what = f"The value for {FAMILIES[family].label}'s {parameter.label.lower()}"
    return checks.check_number(parameter.usual if value is None else value, what, *parameter.bounds)
