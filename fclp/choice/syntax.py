"""The tree of a finite-choice program, with the annotations that fclp adds to Dusa's language.

A variable whose name starts with `_` is a wildcard. A function term whose name is a predicate or a
built-in is a call, except in `Facts`, which holds data alone.
"""

from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, TypeAlias

from fclp.errors import Span
from fclp.terms import Fn, Row, Term

if TYPE_CHECKING:
    from fclp.choice.operations import Vocabulary

ANNOTATION_VERSION = 2

# The values of an attribute that stands for an ASP atom.
TT = Fn("tt")
FF = Fn("ff")


@dataclass(frozen=True, slots=True, repr=False)
class Node:
    span: Span | None = field(default=None, compare=False, repr=False, kw_only=True)

    def __repr__(self) -> str:
        # One method for all nodes, since generating one for each would slow down every start.
        shown = (f"{f.name}={getattr(self, f.name)!r}" for f in fields(self) if f.repr)
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, slots=True, repr=False)
class Atom(Node):
    """The premise `name args`, or `name args is value`."""

    name: str
    args: Row = ()
    value: Term | None = None

    @property
    def row(self) -> Row:
        return self.args if self.value is None else (*self.args, self.value)


@dataclass(frozen=True, slots=True, repr=False)
class Comparison(Node):
    """A premise with one of `==`, `!=`, `<`, `<=`, `>` and `>=`."""

    operator: str
    left: Term
    right: Term

    @property
    def row(self) -> Row:
        return (self.left, self.right)


@dataclass(frozen=True, slots=True, repr=False)
class Call(Node):
    """A premise on a built-in, under its own name such as `INT_PLUS`. Flattening makes these."""

    builtin: str
    args: Row
    value: Term
    vocabulary: "Vocabulary | None" = field(default=None, compare=False, repr=False, kw_only=True)
    """For one of ASP's operations: what it must know of the program's names."""

    @property
    def row(self) -> Row:
        return (*self.args, self.value)


@dataclass(frozen=True, slots=True, repr=False)
class Aggregate(Node):
    """A premise on the rows of a relation that start with the keys. Recognition makes these.

    A row ends in one term, or for a sum in a weight and a term. The function is `count`, `sum`,
    `sum+`, `min` or `max`, and its value stands left of each operator. `every` has no operator, and
    holds when each of the rows is also in the relation `among`.

    Only a bound that more rows cannot break depends positively on them, and for `every` only the
    rows of `among` do. Recognition admits no other recursion.
    """

    function: str
    relation: str
    keys: Row
    operators: tuple[str, ...] = ()
    bounds: Row = ()
    negations: int = 0
    assigns: bool = False
    """Whether the one bound is a pattern for the value, which may bind variables."""
    among: str = ""
    given: str = ""
    """A predicate that holds of the keys wherever they are asked for. The rows may rest on it."""
    vocabulary: "Vocabulary | None" = field(default=None, compare=False, repr=False, kw_only=True)

    @property
    def row(self) -> Row:
        return self.keys + self.bounds

    @property
    def inputs(self) -> Row:
        """The terms that earlier premises must have bound."""
        return self.keys if self.assigns else self.row

    @property
    def relations(self) -> tuple[str, ...]:
        return (self.relation, self.among) if self.among else (self.relation,)

    @property
    def arity(self) -> int:
        """That of the relations."""
        return len(self.keys) + 1 + self.function.startswith("sum")

    def with_row(self, row: Row) -> "Aggregate":
        return replace(self, keys=row[: len(self.keys)], bounds=row[len(self.keys) :])


Premise: TypeAlias = Atom | Comparison | Call | Aggregate

ALWAYS = (Comparison("==", 0, 0),)
"""The premises of a `#forbid` that no solution escapes, since it cannot have none."""


@dataclass(frozen=True, slots=True, repr=False)
class Conclusion(Node):
    """`name args` when there are no values, or else `is` or, when open, `is?` and the values."""

    name: str
    args: Row = ()
    values: Row = ()
    open: bool = False

    @property
    def chooses(self) -> bool:
        return self.open or len(self.values) > 1

    @property
    def rows(self) -> list[Row]:
        """Each fact that it may give, the value last."""
        return [(*self.args, value) for value in self.values] or [self.args]

    @property
    def is_default(self) -> bool:
        """Whether it is `is? ff`, which makes an ASP atom false unless a rule makes it true."""
        return self.open and self.values == (FF,)


@dataclass(frozen=True, slots=True, repr=False)
class Rule(Node):
    conclusion: Conclusion
    premises: tuple[Premise, ...] = ()


@dataclass(frozen=True, slots=True, repr=False)
class Disjunction(Node):
    """One of the atoms has the value `tt`, and no more do than must. Recognition makes these.

    Each atom also has a `Guess`.
    """

    atoms: tuple[Atom, ...]
    premises: tuple[Premise, ...] = ()


@dataclass(frozen=True, slots=True, repr=False)
class Guess(Rule):
    """`is { tt, ff }` for one atom of a disjunction. To an analysis it is a rule like any other."""


@dataclass(frozen=True, slots=True, repr=False)
class Facts(Node):
    """Facts of one predicate, in bulk. When it has a value, that comes last in each row."""

    name: str
    rows: tuple[Row, ...]
    valued: bool = False
    parsed: bool = field(default=False, compare=False, repr=False, kw_only=True)
    """Read from Dusa text, where a predicate in another file can still make a name a call."""

    def rule(self, row: Row) -> Rule:
        """One of the facts, as a rule."""
        args, values = (row[:-1], row[-1:]) if self.valued else (row, ())
        return Rule(Conclusion(self.name, args, values, span=self.span), span=self.span)


Attribute: TypeAlias = tuple[str, Row, bool]
"""A predicate, its arguments, and whether it has a value."""


@dataclass(frozen=True, slots=True, repr=False)
class Bulk(Node):
    """Rules over numbered attributes, with a head and a size each, and their literals in a row.

    A literal N says that attribute N holds, or is `tt` if it has a value, and -N that it is `ff`.
    A head N concludes the same, -N chooses between `tt` and `ff`, and 0 forbids the body.
    Only the printer takes this node. `bulk.expanded` gives its statements to anything else.
    """

    attributes: Mapping[int, Attribute] = field(repr=False)
    heads: list[int] = field(default_factory=list)
    sizes: list[int] = field(default_factory=list)
    literals: "array[int]" = field(default_factory=lambda: array("q"))

    def add(self, head: int, *body: int) -> None:
        self.heads.append(head)
        self.sizes.append(len(body))
        self.literals.extend(body)

    def add_each(self, heads: Sequence[int], body: tuple[int, ...]) -> None:
        self.heads.extend(heads)
        self.sizes.extend([len(body)] * len(heads))
        self.literals.extend(body * len(heads))


@dataclass(frozen=True, slots=True, repr=False)
class Forbid(Node):
    """Needs at least one premise, as does `Demand`."""

    premises: tuple[Premise, ...]


@dataclass(frozen=True, slots=True, repr=False)
class Demand(Node):
    premises: tuple[Premise, ...]


@dataclass(frozen=True, slots=True, repr=False)
class Builtin(Node):
    """`#builtin INT_PLUS plus`"""

    builtin: str
    name: str


@dataclass(frozen=True, slots=True, repr=False)
class Lazy(Node):
    name: str


@dataclass(frozen=True, slots=True, repr=False)
class Comment(Node):
    """One line of comment, without its mark. A trailing one ends the previous statement's line."""

    text: str
    trailing: bool = False


@dataclass(frozen=True, slots=True, repr=False)
class Blank(Node):
    """An empty line between statements."""


@dataclass(frozen=True, slots=True, repr=False)
class Header(Node):
    """`# @fclp 1`, or `# @fclp 1 asp` when the solutions stand for sets of ASP atoms.

    A file gets the lowest version that has its annotations, so that older readers can open it.
    """

    asp: bool = False
    version: int = 1


@dataclass(frozen=True, slots=True, repr=False)
class Name(Node):
    """`# @name is_ "is"`: what a predicate or function was called before it was converted."""

    name: str
    original: str


@dataclass(frozen=True, slots=True, repr=False)
class Mark(Node):
    """`# @helper between less`: what an instance must know to fit a converted encoding.

    The roles are `helper` (predicates that stand for no atom), `const` (attributes that stand for
    a `#const`), `closed` (predicates whose facts the conversion took to be complete), and
    `instance`, whose one name, `shown` or `hidden`, says what becomes of an instance's predicates.
    Since version 2, `aggregate` and `disjunction` list the names of the library's rules for those,
    `shifted` lists the predicates of the disjunctions that became normal rules, and `value` has an
    attribute and which argument of its atom the value is.
    `digest` has a hash of the rules of a conversion that rests on its instance.
    The one name of `souffle` is a declaration in Soufflé's syntax.
    """

    role: str
    names: tuple[str, ...]


@dataclass(frozen=True, slots=True, repr=False)
class Select(Node):
    """`# @show queen/2` or `# @project queen/2`: the facts of a predicate, read as atoms.

    The arity is the atoms'. When it counts the value, the value is the last argument. When the
    predicate has a value that it does not count, the atom holds where that value is `tt`.
    """

    purpose: str
    name: str
    arity: int


@dataclass(frozen=True, slots=True, repr=False)
class SelectTerm(Node):
    """`# @show term :- premises.` or `# @project term :- premises.`"""

    purpose: str
    term: Term
    premises: tuple[Premise, ...] = ()


@dataclass(frozen=True, slots=True, repr=False)
class Cost(Node):
    """`# @cost weight@priority [key] :- premises.`

    Without a key, every binding of the variables in the premises counts. With one, all instances
    of all costs that have the same weight, priority and key count once, as in clingo. An instance
    whose weight or priority is not an integer does not count.
    """

    weight: Term
    priority: Term = 0
    key: Row | None = None
    premises: tuple[Premise, ...] = ()


Clause: TypeAlias = Rule | Disjunction | Forbid | Demand | SelectTerm | Cost
"""The statements that have premises."""

Annotation: TypeAlias = Header | Name | Mark | Select
Statement: TypeAlias = Clause | Facts | Bulk | Builtin | Lazy | Comment | Blank | Annotation


@dataclass(frozen=True, slots=True)
class Program:
    statements: tuple[Statement, ...]


def head_terms(clause: Clause) -> Row:
    """The terms of a clause that stand outside its premises."""
    match clause:
        case Rule(conclusion):
            return conclusion.args + conclusion.values
        case Disjunction(atoms):
            return tuple(arg for atom in atoms for arg in atom.args)
        case SelectTerm(_, term):
            return (term,)
        case Cost(weight, priority, key):
            return (weight, priority, *(key or ()))
    return ()
