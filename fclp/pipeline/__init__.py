"""From texts to a program, and from a program to the representation that a caller needs."""
