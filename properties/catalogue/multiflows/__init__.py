"""Section 3.1: minimum-cost multiflow and terminal backup."""
