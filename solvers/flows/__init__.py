"""Exact maximum flows, circulations and cuts, for any solver that needs them."""
