"""Polar spaces: the semilattices with ⊓ and ⊔."""
