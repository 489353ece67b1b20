"""Finite-choice programs: the tree, its text, its checks and its meaning."""
