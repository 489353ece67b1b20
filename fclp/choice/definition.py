"""What a solution is, as naive code. It is the judge of everything faster.

After Martens, Simmons and Arntzenius, "Finite-Choice Logic Programming", POPL 2025.
"""

from collections.abc import Callable, Iterator

from fclp.choice import operations
from fclp.choice.builtins import evaluate, invert, ordered
from fclp.choice.core import FORBIDDEN, Core, Database
from fclp.choice.syntax import Atom, Call, Comparison, Premise, Rule
from fclp.limits import NEVER, Deadline
from fclp.terms import UNIT, Fn, Row, Term, Var, is_ground, match, substitute

Attribute = tuple[str, Row]
State = dict[Attribute, Term]
"""Maps each attribute to at most one value. A fact of a relation has the unit value."""
Binding = dict[Var, Term]
Firing = tuple[Attribute, Row, bool]
"""A rule instance whose premises hold: its attribute, its values, and whether it is open."""
Wanted = Callable[[str, Row], bool | None]
"""Whether every solution that is sought has a fact, or none has it."""


def solutions(
    core: Core, wanted: Wanted = lambda *_: None, deadline: Deadline = NEVER
) -> list[Database]:
    """Every solution, by trying every step from every database that steps reach."""

    def sought(attribute: Attribute, value: Term) -> bool | None:
        name, args = attribute
        return wanted(name, (*args, value) if core.signatures[name].valued else args)

    found: list[Database] = []
    seen: set[frozenset[tuple[Attribute, Term]]] = set()
    states: list[State] = [{}]
    while states:
        state = states.pop()
        if (key := frozenset(state.items())) in seen:
            continue
        seen.add(key)
        fired = list(_firings(core, state, deadline))
        if (FORBIDDEN, ()) in state or any(
            attribute in state and not is_open and state[attribute] not in values
            for attribute, values, is_open in fired
        ):
            continue  # No later step can mend this: steps only add.
        steps = [firing for firing in fired if firing[0] not in state]
        # The one shortcut: every solution from here holds the values that closed rules force.
        forced = {a: values[0] for a, values, is_open in steps if len(values) + is_open == 1}
        if forced := forced or {a: v for a, values, _ in steps for v in values if sought(a, v)}:
            if all(sought(*fact) is not False for fact in forced.items()):
                states.append(state | forced)
        elif steps:
            offers = ((a, value) for a, values, _ in steps for value in values)
            states.extend(state | {a: value} for a, value in offers if sought(a, value) is None)
        elif all((name, ()) in state for name in core.demands):
            found.append(_database(core, state))
    return found


def _database(core: Core, state: State) -> Database:
    database: dict[str, list[Row]] = {}
    for (name, args), value in state.items():
        database.setdefault(name, []).append(
            (*args, value) if core.signatures[name].valued else args
        )
    return database


def _firings(core: Core, state: State, deadline: Deadline) -> Iterator[Firing]:
    for name, rows in core.facts.items():
        for row in rows:
            args, values = (row[:-1], row[-1:]) if core.signatures[name].valued else (row, (UNIT,))
            yield (name, args), values, False
    database = _database(core, state)
    for rule in core.rules:
        head = rule.conclusion
        for binding in instances(rule, database, deadline):
            values = _apply(head.values, binding) or (UNIT,)
            yield (head.name, _apply(head.args, binding)), values, head.open


def instances(rule: Rule, database: Database, deadline: Deadline = NEVER) -> list[Binding]:
    """The bindings under which a rule's premises hold."""
    bindings: list[Binding] = [{}]
    for premise in rule.premises:
        before, bindings = bindings, []
        for binding in before:
            deadline.check("applying the definition")
            bindings += _extend(premise, binding, database)
    return bindings


def _apply(terms: Row, binding: Binding) -> Row:
    return tuple(substitute(term, binding) for term in terms)


def _extend(premise: Premise, binding: Binding, database: Database) -> Iterator[Binding]:
    pattern = _apply(premise.row, binding)
    candidates: list[Row] = []
    match premise:
        case Atom(name):
            candidates = list(database.get(name, ()))
        case Call(builtin) if builtin in operations.OPERATIONS:
            args, wanted = pattern[:-1], pattern[-1]
            values = operations.values(builtin, args, premise.vocabulary)
            if isinstance(wanted, int):  # An interval need not be listed to test one number.
                values = [wanted] if wanted in values else []
            candidates = [(*args, each) for each in values]
        case Call(builtin) if all(map(is_ground, pattern[:-1])):
            if (value := evaluate(builtin, pattern[:-1])) is not None:
                candidates = [(*pattern[:-1], value)]
        case Call(builtin):
            known = [arg if is_ground(arg) else None for arg in pattern[:-1]]
            candidates = [(*args, pattern[-1]) for args in invert(builtin, known, pattern[-1])]
        case Comparison("=="):
            candidates = [(next(filter(is_ground, pattern)),) * 2]
        case Comparison("!="):
            left, right = pattern if is_ground(pattern[1]) else pattern[::-1]
            if not match(left, right, {}):
                yield binding
        case Comparison(relation):
            if ordered(relation, *pattern):
                yield binding
    for row in candidates:
        if match(Fn("", pattern), Fn("", row), more := dict(binding)):
            yield more
