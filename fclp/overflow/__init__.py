"""Guards that keep 32-bit integers from wrapping in silence."""
