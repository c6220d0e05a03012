"""Readers and writers of users' files."""

from .networks.files import read_network
from .structures import read_structures

__all__ = ["read_network", "read_structures"]
