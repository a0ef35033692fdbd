"""The one error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy.

    Examples
    --------
    >>> import kcopula_core as kc
    >>> try:
    ...     kc.kernel_copula([(1, 2), (2, 1)])
    ... except kc.InputError as error:
    ...     print(error)
    Too few pairs: the data have 2. Give at least 4.
    """
