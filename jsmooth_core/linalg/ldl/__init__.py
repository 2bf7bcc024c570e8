"""A supernodal L D L' factorization."""
