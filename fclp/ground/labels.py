"""Which atoms of a ground program have names, and which predicates are shown whole."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from fclp.asp.symbols import is_identifier
from fclp.ground import flat
from fclp.ground.rewrite import literals
from fclp.ground.syntax import Program, Rule
from fclp.terms import Fn, Term

Predicate = tuple[str, int]


@dataclass(frozen=True, slots=True)
class Labelled:
    program: Program
    """The same models. Its outputs are those that `shown` does not cover."""
    names: Mapping[int, Fn]
    """No two atoms have the same name."""
    shown: list[Predicate]
    """Predicates whose atoms are all shown under their own names."""


def label(program: Program, fresh: Iterator[int]) -> Labelled:
    """Name atoms as the grounder did, or else after the outputs that show them.

    A name that is always shown and has no atom becomes a fact. Grounders leave a nameless fact
    behind for each of these, which is dropped when nothing refers to it.

    >>> from fclp.ground.syntax import Output
    >>> labelled = label(Program([Rule((1,))], outputs=[Output(Fn("p"), (1,))]), iter([2]))
    >>> labelled.names, labelled.shown, labelled.program.outputs
    ({1: Fn('p')}, [('p', 0)], [])
    """
    names: dict[int, Fn] = {}
    atoms: dict[Term, int] = {}
    legal: dict[str, bool] = {}

    def claim(atom: int, term: Term) -> bool:
        if atom in names or term in atoms or not isinstance(term, Fn):
            return False
        if term.name not in legal:
            legal[term.name] = is_identifier(term.name.removeprefix("-"))
        if legal[term.name]:
            names[atom], atoms[term] = term, atom
        return legal[term.name]

    for atom, term in program.names.items():
        claim(atom, term)
    added = []
    for term, condition in program.outputs:
        if len(condition) == 1 and condition[0] > 0:
            claim(condition[0], term)
        elif not condition and term not in atoms and claim(atom := next(fresh), term):
            added.append(Rule((atom,)))

    rules = flat.columns(added) + flat.columns(program.rules)
    facts = set(rules.facts())
    if idle := facts.difference(names):
        references = literals(replace(program, rules=rules.without_facts(facts)))
        rules = rules.without_facts(idle.difference(map(abs, set(references))))

    # The atom of each output that shows just that atom under its own name.
    own = []
    for term, condition in program.outputs:
        atom = atoms.get(term, 0)
        own.append(atom if condition == (atom,) or (not condition and atom in facts) else 0)
    shown = whole_predicates(names, set(own), rules.head_atoms().union(program.externals))
    outputs = [
        output
        for output, atom in zip(program.outputs, own, strict=True)
        if not atom or predicate(names[atom]) not in shown
    ]
    return Labelled(replace(program, rules=rules, outputs=outputs), names, list(shown))


def whole_predicates(
    names: Mapping[int, Fn], selected: set[int], possible: Iterable[int]
) -> dict[Predicate, None]:
    """The predicates that have atoms which may hold, all of them selected."""
    whole: dict[Predicate, bool] = {}
    candidates = set(possible)
    for atom, term in names.items():
        if atom in candidates:
            key = term.name, len(term.args)
            whole[key] = atom in selected and whole.get(key, True)
    return {key: None for key, all_selected in whole.items() if all_selected}


def predicate(term: Fn) -> Predicate:
    return term.name, len(term.args)
