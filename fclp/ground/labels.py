"""Which atoms of a ground program have names, and which predicates are shown whole."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain

from fclp.asp.symbols import is_identifier
from fclp.ground.rewrite import literals
from fclp.ground.syntax import Output, Program, Rule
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

    rules = [*added, *program.rules]
    facts = {rule.head[0] for rule in rules if not rule.body and is_fact(rule)}
    if idle := facts.difference(names):
        idle.difference_update(map(abs, set(_references(program))))
        rules = [r for r in rules if r.body or not is_fact(r) or r.head[0] not in idle]

    def shows_itself(output: Output) -> bool:
        atom = atoms.get(output.term)
        return output.condition == (atom,) or (not output.condition and atom in facts)

    plain = list(map(shows_itself, program.outputs))
    visible = {atoms[o.term] for o, own in zip(program.outputs, plain, strict=True) if own}
    heads = chain.from_iterable({rule.head for rule in rules})
    shown = whole_predicates(names, visible, chain(heads, program.externals))
    covered = {atom for atom in visible if predicate(names[atom]) in shown}
    outputs = [
        output
        for output, own in zip(program.outputs, plain, strict=True)
        if not (own and atoms[output.term] in covered)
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


def is_fact(rule: Rule) -> bool:
    return not rule.body and len(rule.head) == 1 and not rule.choice and rule.weights is None


def _references(program: Program) -> Iterator[int]:
    """The literals outside facts."""
    return literals(replace(program, rules=[r for r in program.rules if r.body or not is_fact(r)]))
