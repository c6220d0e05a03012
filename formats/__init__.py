"""Readers and writers of users' files."""

from .structures import read_structures

__all__ = ["read_structures"]
