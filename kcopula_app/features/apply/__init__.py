"""Joint risk: the thresholds, and the cards that answer "What follows?"."""
