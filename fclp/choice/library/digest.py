"""The digest of a conversion that rests on its instance, which tells whether it has been edited."""

from hashlib import sha256

from fclp.choice import printer, symbols
from fclp.choice import syntax as fc
from fclp.notes import note


def digest(flat: fc.Program) -> str:
    """A name for the rules and facts of the conversion's own predicates, in whatever order."""
    own = {name for role in ("closed", "helper", "const") for name in symbols.marked(flat, role)}
    rules = tuple(s for s in flat.statements if symbols.concluded(s) in own)
    lines = sorted(set(printer.show(fc.Program(rules)).splitlines()))
    return "x" + sha256("\n".join(lines).encode(errors="surrogatepass")).hexdigest()[:24]


def is_stale(flat: fc.Program) -> bool:
    """Whether the file has a digest that is not that of its rules. A note then says so."""
    written = symbols.marked(flat, "digest")
    if stale := bool(written) and written != {digest(flat)}:
        note(
            "this program was converted with --closed, and has other rules or facts now. It is run "
            "as it is written, with tables that fit the old ones: convert the changed source again"
        )
    return stale
