"""From dated columns to pairs."""
