"""The claim language: terms, formulas, claims, and their expansion to statements."""
