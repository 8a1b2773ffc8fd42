"""Seeds: drawn when absent, and derived by name so that no result depends on job order."""

import hashlib
import json
import secrets

from burstbench.errors import InputError, whole_number

SEED_BITS = 63  # HDF5 stores a seed as a signed 64-bit integer


def resolve_seed(seed: int | None) -> int:
    """Check a seed, or draw one, so that it can be recorded before it is used."""
    if seed is None:
        return secrets.randbits(SEED_BITS)
    seed = whole_number("seed", seed, minimum=0)
    if seed >= 2**SEED_BITS:
        raise InputError(f"seed must be below 2**{SEED_BITS}, not {seed}.")
    return seed


def derive_seed(seed: int, *labels: str | int | float) -> int:
    """A seed that depends on `seed` and the labels alone, and does not reveal them."""
    digest = hashlib.sha256(json.dumps([seed, *labels]).encode()).digest()
    return int.from_bytes(digest[:8], "big") >> (64 - SEED_BITS)
