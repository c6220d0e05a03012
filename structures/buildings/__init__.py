"""Finite convex pieces of Euclidean buildings: the spaces with discrete midpoints."""
