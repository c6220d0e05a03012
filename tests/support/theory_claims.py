"""The catalogue's claims on structures and functions (Sections 1, 2 and 4), by name."""

from lconvex.properties.catalogue import CLAIMS

NAMED = {claim.name: claim for claim in CLAIMS if not claim.source.split()[-1].startswith("3")}
