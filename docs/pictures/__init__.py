"""The pictures of the methods, drawn from the library's results. Run it as `make pictures`.

A function marked `@picture` gives one file.
"""
