"""The checks that a tau or a theta lies within a model's range."""

from kcopula_core.families.flipped import Flipped
from kcopula_core.support import checks
from kcopula_core.support.errors import InputError

_LARGEST_THETA = 1e300


def check_tau(model: Flipped, value: object) -> float:
    tau = checks.check_number(value, "Kendall's tau", -1, 1)
    low, high = model.reach
    if abs(tau) == 1:
        raise InputError(f"Kendall's tau is {tau:g}, perfect order. Give a tau nearer to 0.")
    if not low <= tau <= high:
        remedy = "choose another family"
        if model.formulas.tau_range[0] <= model.sign * tau <= model.formulas.tau_range[1]:
            remedy = f"change {' or '.join(each.name for each in model.held_values)}"
        elif model.formulas.offers_flips:
            remedy = "set the flip to x or y" if tau < 0 else "use no flip, or flip both"
        reach = f"from {low:.4g} to {high:.4g}" if low < high else f"of {low:g}"
        raise InputError(
            f"{model.label} cannot reach Kendall's tau {tau:g}. Give a tau {reach}, or {remedy}."
        )
    return tau


def check_theta(model: Flipped, value: object) -> float:
    formulas = model.formulas
    theta = checks.check_number(value, "Theta", -_LARGEST_THETA, _LARGEST_THETA)
    checks.check_number(theta, f"{formulas.label}'s theta", *formulas.theta_range)
    for end, tau in zip(formulas.theta_range, formulas.tau_range, strict=True):
        if theta == end and abs(tau) == 1:
            raise InputError(
                f"{formulas.label}'s theta is {theta:g}, perfect order, which has no density. "
                "Give a weaker dependence."
            )
    return theta
