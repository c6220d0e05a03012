"""Finite posets: the interface of every space, listed posets, and lazy products."""
