"""Ground programs: the tree, its rewritings and the definition of its stable models."""
