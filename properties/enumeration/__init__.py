"""Structures up to isomorphism. Certificates name the members by their order and labels."""
