"""Minimum-cost multiflow and terminal backup (Hirai 2017, Section 3.1)."""
