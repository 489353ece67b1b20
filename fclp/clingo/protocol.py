"""Names that both ends of a job know, such as the predicates and parts of `overflow.guards`."""

SUSPECT = "_fclp_suspect"
WRAPS = "_fclp_wraps"
BY_ZERO = "this rule divides by zero, where Soufflé would stop"
TOO_LONG = "a term here may leave 32 bits, and is too long for that to be tested"
"""A wrap holds the text of the operation that wrapped, or else one of these two messages."""
GROUNDED = ("grounded",)
"""The event by which a job says that it has grounded, and goes on to solve."""
GROUNDED_FILE = "grounded.aspif"


def opening(part: str) -> str:
    return f"#program {part}.\n"


def seed_arguments(seed: int | None) -> list[str]:
    """clingo's arguments for a random search, if there is a seed."""
    return [] if seed is None else [f"--seed={seed % 2**31}", "--sign-def=rnd", "--rand-freq=0.02"]
