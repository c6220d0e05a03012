"""Functions on spaces, and the checks of their convexity."""
