"""The Compare page: estimates beside a parametric fit, and where that fit misses."""
