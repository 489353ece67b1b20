"""Shown atoms that an engine knows by their text. Printing them takes no term for each."""

import json
import re
from collections.abc import Callable, Collection, Iterable

from fclp.asp.symbols import flat_atom
from fclp.engines.shown import Lazy
from fclp.terms import Fn, Row, Term
from fclp.util import collation
from fclp.util.memo import Memo

_INTEGER = "(?:0|-?+[1-9][0-9]{0,8}+)"
_NUMERIC = re.compile(rf"(?:(?!not\()[a-z][A-Za-z0-9_]*+\({_INTEGER}(?:,{_INTEGER})*+\)\n)++")


class Spellings:
    """Reads each text once, for all the answers of a search."""

    def __init__(self, read: Callable[[str], Term]) -> None:
        self.term = term = Memo(read).__getitem__

        def split(text: str) -> tuple[str, Row] | None:
            if flat := flat_atom(text):
                return flat
            atom = term(text)
            if isinstance(atom, Fn) and atom.name.strip("-_")[:1].isalpha():
                return atom.name, atom.args
            return None

        self._split = Memo(split).__getitem__

    def tables(self, texts: Iterable[str]) -> dict[str, Collection[Row]] | None:
        """The arguments of the atoms of each name. None when one of the terms is no atom.

        >>> Spellings(Fn).tables(["p(1,2)", "q", "p(3,4)"])
        {'p': [(1, 2), (3, 4)], 'q': [()]}
        """
        found: dict[str, list[Row]] = {}
        for atom in map(self._split, texts):
            if atom is None:
                return None
            found.setdefault(atom[0], []).append(atom[1])
        return dict(found)


class Spelled(Lazy):
    """The terms of distinct texts."""

    def __init__(self, texts: Collection[str], spellings: Spellings) -> None:
        self._texts, self._spellings = texts, spellings

    def terms(self) -> list[Term]:
        return list(map(self._spellings.term, self._texts))

    def tables(self) -> dict[str, Collection[Row]] | None:
        return self._spellings.tables(self._texts)

    def spelled(self) -> list[str]:
        """Atoms over integers alone are sorted as they are, without a Python call for each.

        >>> Spelled(["q(10)", "q(9)", "p(1)", "p(1,-2)"], Spellings(Fn)).spelled()
        ['p(1,-2)', 'p(1)', 'q(9)', 'q(10)']
        """
        texts = list(self._texts)
        lines = "\n".join(texts) + "\n"
        if lines.count("\n") != len(texts) or not _NUMERIC.fullmatch(lines):
            return super().spelled()
        # Each key is the rank of the name, the arguments, and an end that sorts after any integer.
        keys = json.loads('[["' + lines.replace("(", '",').replace(")\n", ',1e10],["')[:-3] + "]")
        names = sorted({key[0] for key in keys}, key=lambda name: collation.key(Fn(name)))
        rank = {name: at for at, name in enumerate(names)}
        keys = [(rank[key[0]], *key[1:]) for key in keys]
        return [texts[at] for at in sorted(range(len(texts)), key=keys.__getitem__)]
