"""From cells to numbers, dates and missing values, and what each column is for."""
