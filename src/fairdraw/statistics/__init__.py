"""Surveys over samples: tallies, distributions and their reports."""
