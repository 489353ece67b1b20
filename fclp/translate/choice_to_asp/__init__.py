"""Finite-choice programs as ASP."""
