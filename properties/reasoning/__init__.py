"""Procedures on statements. They propose; the checker and exact evaluation decide."""
