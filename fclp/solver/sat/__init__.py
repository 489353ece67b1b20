"""Hard search, on the SAT solver CaDiCaL, which shares nothing with clasp.

Everything that is not a clause is encoded or tested here: weight constraints, positive cycles and
costs.
"""
