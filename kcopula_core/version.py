"""The release number."""

# Results are pickled under it, so raise it whenever a stored class moves or a result changes.
__version__ = "0.2.0"
