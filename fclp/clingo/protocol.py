"""Names that both ends of a job know, such as the predicates and parts of `asp.overflow`."""

SUSPECT = "_fclp_suspect"
WRAPS = "_fclp_wraps"
BY_ZERO = "/0"
"""Stands in a wrap for the operation, when the fault is a division by zero."""
GROUNDED = ("grounded",)
"""The event by which a job says that it has grounded, and goes on to solve."""
GROUNDED_FILE = "grounded.aspif"
OUT_OF_MEMORY = 12
"""The exit status of a worker that could not even report."""


def opening(part: str) -> str:
    return f"#program {part}.\n"
