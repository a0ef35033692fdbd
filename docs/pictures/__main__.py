"""Draws every picture, or those that are named: `make pictures ARGS="corner-bias ties"`."""

import sys

from docs.pictures import answers, events, families, kernels, marginals, testing  # noqa: F401
from docs.pictures.drawing import PICTURES, save

if unknown := set(sys.argv[1:]) - set(PICTURES):
    sys.exit(f"There is no picture {min(unknown)}. Choose from {', '.join(PICTURES)}.")
for name in sys.argv[1:] or PICTURES:
    print(save(PICTURES[name](), name))
