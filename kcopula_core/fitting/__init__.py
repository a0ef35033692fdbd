"""Choosing a family's parameters: by tau, by likelihood, and under ties."""
