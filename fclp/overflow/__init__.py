"""Guards that keep 32-bit integers from wrapping in silence.

There is one mechanism: added rules derive an atom where a number wraps, and that atom is refused.
`guards` and `division` write such rules for clingo, and `wrapping` for the native solver on Soufflé
programs. `diagnostics` names the rule when clingo's grounding stops before they can run.
"""
