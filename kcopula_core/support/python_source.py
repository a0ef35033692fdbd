"""Python source for users to copy, which repeats what the product computed."""


def python_call(function: str, *arguments: str, **options: object) -> str:
    """The source of a call. Arguments are source already; options that are None are left out."""
    given = [f"{name}={_source(value)}" for name, value in options.items() if value is not None]
    return f"{function}({', '.join([*arguments, *given])})"


def _source(value: object) -> str:
    source = repr(value)
    if isinstance(value, str) and '"' not in value and "'" not in value:
        return f'"{source[1:-1]}"'
    return source
