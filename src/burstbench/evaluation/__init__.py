"""Scores of inferred networks, and distances between simulators."""
