"""Equivalence without listing models. docs/internals/proof.md has the argument."""
