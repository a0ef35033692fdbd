"""The bootstrap test of one family, the ranking of many, and the verdict on that ranking."""
