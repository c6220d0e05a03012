"""Modular semilattices and oriented modular graphs (Hirai 2017, Section 4)."""
