"""Modular, median and orientable graphs (Hirai 2017, Section 4.1)."""
