"""A user's program: its texts, their format, and what was read from them."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fclp.errors import Source
    from fclp.formats.table import Representation


@dataclass(frozen=True, slots=True, eq=False)
class Program:
    """What `load` and `parse` return. Of its attributes, only `format` is public."""

    sources: tuple[Source, ...]
    format: str
    """The name of the format that it was read as, such as `dusa` or `asp`."""
    constants: tuple[str, ...]
    """Each is `name=term`, as clingo's `-c` takes it."""
    representation: Representation = field(repr=False)
    """A checked finite-choice program, a ground program, or ASP rules with variables."""
    instance: tuple[Source, ...] = ()
    """Those of a Dusa program's sources that are an instance in ASP text."""

    @property
    def charset(self) -> str | None:
        """What the user named for the program's files, which holds for its files of facts too."""
        return self.sources[0].charset if self.sources else None
