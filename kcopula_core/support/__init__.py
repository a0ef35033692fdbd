"""Tools that know nothing of copulas: argument checks, compiling, threads and interpolation."""
