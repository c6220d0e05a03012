"""The three engines, and what they share: scopes, witnesses, results and time limits."""
