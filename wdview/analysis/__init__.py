"""Scores, artifact maps, test patterns, ranking and convergence."""
