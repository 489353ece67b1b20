"""Names that Dusa can spell, and fresh ones."""

import re
from collections.abc import Callable, Iterable

_NAME = re.compile(r"[a-z][A-Za-z0-9_]*")

INHERITED = frozenset(
    {"constructor", "hasOwnProperty", "isPrototypeOf", "propertyIsEnumerable", "toLocaleString"}
    | {"toString", "valueOf", "__proto__"}
    | {"__defineGetter__", "__defineSetter__", "__lookupGetter__", "__lookupSetter__"}
)
"""The properties of every JavaScript object. Dusa looks up names and strings in plain objects,
and so finds these where it has stored nothing."""


def is_name(text: str) -> bool:
    """Whether a predicate or a function may be called this."""
    return text != "is" and _NAME.fullmatch(text) is not None


def legal(text: str) -> str:
    """The nearest name that Dusa can spell.

    >>> [legal(text) for text in ("edge", "is", "k'", "_x", "Path", "-a", "7")]
    ['edge', 'is_', 'k_', 'x', 'path', 'neg_a', 'n7']
    """
    if is_name(text):
        return text
    if text.startswith("-"):
        text = f"neg_{text[1:]}"
    text = re.sub(r"[^A-Za-z0-9_]", "_", text).lstrip("_")
    text = text[0].lower() + text[1:] if text[:1].isalpha() else f"n{text}"
    return "is_" if text == "is" else text


class Names:
    """Hands out legal names, each once."""

    def __init__(self, reserved: Iterable[str] = ()) -> None:
        self._taken = set(reserved)
        self._counts: dict[str, int] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._taken

    def fresh(self, wish: str) -> str:
        """
        >>> names = Names(["p"])
        >>> names.fresh("p"), names.fresh("p"), names.fresh("q")
        ('p_2', 'p_3', 'q')
        """
        name = stem = legal(wish)
        while name in self._taken:
            count = self._counts[stem] = self._counts.get(stem, 1) + 1
            name = f"{stem}_{count}"
        self._taken.add(name)
        return name


class Roles:
    """Names each of the library's roles when it is first asked for."""

    def __init__(self, fresh: Callable[[str], str]) -> None:
        self._fresh = fresh
        self.names: dict[str, str] = {}

    def __call__(self, role: str) -> str:
        if role not in self.names:
            self.names[role] = self._fresh(role)
        return self.names[role]
