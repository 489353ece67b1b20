"""Recognise the rules that `asp_to_choice.keys` writes for a `choice-domain` with several keys.

The declaration says what to look for. Only when the rules are exactly those, and nothing else
uses their attributes, does the relation take every row that is offered, for its keys to choose.
"""

from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.view import View
from fclp.errors import InputError
from fclp.formats.souffle import marks
from fclp.terms import WILDCARD, Fn, Term, Var, subterms
from fclp.translate.datalog_to_asp import keys


def without_choosers(program: fc.Program) -> tuple[fc.Program, set[str]]:
    """The program without those rules, and the relations that must get their keys back.

    >>> import fclp
    >>> text = ".decl m(a: number, b: number) choice-domain a, b  m(1, 2)."
    >>> show(without_choosers(fclp.parse(fclp.convert(fclp.parse(text))).representation)[0])
    # @fclp 1 asp
    # @instance hidden
    # @helper m_offered m_by_a m_by_b
    # @name tuple ""
    # @souffle .decl m(a: number, b: number) choice-domain a, b
    m_offered 1 2.
    # m_by_a: the row of m that is chosen for a key.
    m A B :- m_offered A B.
    """
    originals = symbols.originals(program)
    relations, found = marks.schema(program).relations, set()
    for name in View(program).signatures:
        relation = relations.get(originals.get(name, name))
        if relation and len(keys(relation)) > 1:
            program = _offering(program, name, relation)
            found.add(relation.name)
    return program, found


def _offering(program: fc.Program, name: str, relation: asp.Relation) -> fc.Program:
    own = [s for s in program.statements if symbols.concluded(s) == name and not _is_default(s)]
    for forbid in program.statements:
        match own, forbid:
            case [fc.Rule() as rule], fc.Forbid([fc.Atom() as offer, *unused]):
                atoms = [atom for atom in unused if isinstance(atom, fc.Atom)]
                names = {atom.name for atom in atoms}
                rules = [s for s in program.statements if _mentions(s, names)]
                if len(names) == len(unused) == len(keys(relation)) and _chooses(
                    rules, rule, forbid, offer, atoms, keys(relation)
                ):
                    kept = (
                        replace(rule, premises=(offer,)) if s is rule else s
                        for s in program.statements
                        if s is rule or not _mentions(s, names)
                    )
                    return fc.Program(tuple(kept))
    message = f"the rules for {relation.name} are not those of the choice-domain that it declares"
    hint = "convert its Soufflé source, or convert to asp"
    raise InputError(message, own[0].span if own else None, hint)


def _is_default(statement: fc.Statement) -> bool:
    return isinstance(statement, fc.Rule) and statement.conclusion.is_default


def _mentions(statement: fc.Statement, names: set[str]) -> bool:
    if isinstance(statement, fc.Select):
        return statement.name in names
    if symbols.concluded(statement) in names:
        return True
    if not isinstance(statement, fc.Clause):
        return False
    terms = subterms(*symbols.terms_of(statement))
    parts = (*statement.premises, *terms)
    return any(isinstance(part, fc.Atom | Fn) and part.name in names for part in parts)


def _chooses(
    rules: list[fc.Statement],
    rule: fc.Rule,
    forbid: fc.Forbid,
    offer: fc.Atom,
    unused: list[fc.Atom],
    domains: list[tuple[int, ...]],
) -> bool:
    row, head = offer.args, rule.conclusion
    if len({v for v in row if isinstance(v, Var)} - {WILDCARD}) != len(row) or head.args != row:
        return False
    if head.open or head.values not in ((), (fc.TT,)) or offer.value is not None:
        return False
    whole = fc.Atom(head.name, row, head.values[0] if head.values else None)
    heads = [s.conclusion for s in rules if isinstance(s, fc.Rule)]
    expected: list[tuple[object, ...]] = [(None, *forbid.premises)]
    for atom, key in zip(unused, domains, strict=True):
        args, rest = tuple(row[at] for at in key), [v for at, v in enumerate(row) if at not in key]
        values = (value for other in heads if other.name == atom.name for value in other.values)
        box: Term | None = next(
            (v for v in values if isinstance(v, Fn) and [*v.args] == rest), None
        )
        if box is None or atom.args != args or not isinstance(atom.value, Fn) or atom.value.args:
            return False
        taken = fc.Conclusion(atom.name, args, (box,))
        expected.append((replace(taken, values=(atom.value,), open=True), offer))
        if atom is unused[0]:
            expected += (replace(taken, open=True), offer), (head, replace(atom, value=box))
        else:
            expected.append((taken, whole))
    found = {(getattr(s, "conclusion", None), *getattr(s, "premises", ())) for s in rules}
    return found == set(expected)
