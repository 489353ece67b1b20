"""ASP rules with variables: clingo 5's language as a tree.

An atom is a function term, whose name starts with `-` under classical negation, or a pool of
atoms. Only the variable `_` is anonymous.

Datalog is read into the same tree, with its own names. Soufflé's constructs appear thus:

    [a, b]   nil   $B(a)    the tuple (a,b), the constant nil and the function B(a)
    cat(a, b)               Op("cat", (a, b)), always of two strings
    X = range(a, b)         X = a..b-1
    N = count : { B }       N = #count { locals : B }, where a `_` that counts is named
    N = sum E : { B }       N = #sum { E, locals : B }
    N = min E : { B }       N = #min { E : B }, N != #sup, and for max, N != #inf
"""

from dataclasses import dataclass, field
from typing import TypeAlias

from fclp.errors import Span
from fclp.terms import Compound, Row, Term


@dataclass(frozen=True, slots=True)
class Node:
    span: Span | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True, slots=True)
class Literal:
    """An atom under no, one or two `not`."""

    atom: Compound
    negations: int = 0


@dataclass(frozen=True, slots=True)
class Guard:
    """One of `=`, `!=`, `<`, `<=`, `>` and `>=`, and the term to its right."""

    operator: str
    term: Term


MIRRORED = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}
"""Each operator of a guard, and the one that says the same with the sides exchanged."""
OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
"""Each operator of a guard, and the one that holds where it fails."""


@dataclass(frozen=True, slots=True)
class Comparison:
    """`X < Y`, or a chain such as `1 < X < 5`."""

    left: Term
    guards: tuple[Guard, ...]
    negated: bool = False


@dataclass(frozen=True, slots=True)
class Boolean:
    value: bool


Simple: TypeAlias = Literal | Comparison | Boolean


@dataclass(frozen=True, slots=True)
class Conditional:
    """`literal : condition`"""

    literal: Simple
    condition: tuple[Simple, ...] = ()


@dataclass(frozen=True, slots=True)
class Braces:
    """A choice in a head, or a count of literals in a body. The count stands left of each guard."""

    elements: tuple[Conditional, ...]
    guards: tuple[Guard, ...] = ()
    negations: int = 0


@dataclass(frozen=True, slots=True)
class Element:
    """`terms : condition` in a body, and `terms : literal : condition` in a head."""

    terms: Row
    condition: tuple[Simple, ...] = ()
    literal: Simple | None = None


@dataclass(frozen=True, slots=True)
class Aggregate:
    """`count`, `sum`, `sum+`, `min` or `max`. Its value stands left of each guard."""

    function: str
    elements: tuple[Element, ...]
    guards: tuple[Guard, ...] = ()
    negations: int = 0


@dataclass(frozen=True, slots=True)
class Disjunction:
    elements: tuple[Conditional, ...]


Head: TypeAlias = Simple | Disjunction | Braces | Aggregate
BodyLiteral: TypeAlias = Simple | Conditional | Braces | Aggregate
Body: TypeAlias = tuple[BodyLiteral, ...]

FALSUM = Boolean(False)
"""The head of a constraint."""


@dataclass(frozen=True, slots=True)
class Rule(Node):
    head: Head
    body: Body = ()


@dataclass(frozen=True, slots=True)
class Facts(Node):
    """Facts of one predicate and arity, in bulk. The rows hold values alone."""

    name: str
    rows: tuple[Row, ...]


@dataclass(frozen=True, slots=True)
class Weak(Node):
    """`:~ body. [weight@priority, terms]`, which is also one element of a `#minimize`."""

    weight: Term
    priority: Term
    terms: Row
    body: Body


@dataclass(frozen=True, slots=True)
class Declaration(Node):
    """`#show p/1.`, `#project p/1.` or `#defined p/1.`"""

    directive: str
    name: str
    arity: int


@dataclass(frozen=True, slots=True)
class ShowNothing(Node):
    """`#show.`"""


@dataclass(frozen=True, slots=True)
class ShowTerm(Node):
    term: Term
    body: Body = ()


@dataclass(frozen=True, slots=True)
class ProjectAtom(Node):
    atom: Compound
    body: Body = ()


@dataclass(frozen=True, slots=True)
class External(Node):
    """The value is a term for `true`, `false`, `free` or `release`."""

    atom: Compound
    body: Body
    value: Term


@dataclass(frozen=True, slots=True)
class Edge(Node):
    source: Term
    target: Term
    body: Body = ()


@dataclass(frozen=True, slots=True)
class Heuristic(Node):
    atom: Compound
    body: Body
    bias: Term
    priority: Term
    modifier: Term


@dataclass(frozen=True, slots=True)
class Const(Node):
    name: str
    term: Term
    override: bool = False


@dataclass(frozen=True, slots=True)
class Comment(Node):
    """One line of comment, without its mark. A trailing one ends the previous statement's line."""

    text: str
    trailing: bool = False


@dataclass(frozen=True, slots=True)
class Blank(Node):
    """An empty line between statements."""


@dataclass(frozen=True, slots=True)
class Attribute:
    """A column of a relation, or a field of a record or branch."""

    name: str
    type: str


@dataclass(frozen=True, slots=True)
class Directive(Node):
    """`input`, `output` or `printsize`, with options such as `("delimiter", ",")`."""

    kind: str
    options: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, slots=True)
class Relation(Node):
    """Soufflé's `.decl`, with its directives. What is shown is said apart, by `#show`."""

    name: str
    attributes: tuple[Attribute, ...]
    directives: tuple[Directive, ...] = ()
    choice_domains: tuple[tuple[int, ...], ...] = ()
    """Each is the positions of a key. The relation's rules and facts then only offer rows."""
    eqrel: bool = False
    """The rules that close it are among the statements, so this only tells where they are from."""
    inline: bool = False
    """Only the reader needs this: it unfolds the rules that rely on their callers."""


@dataclass(frozen=True, slots=True)
class Type(Node):
    """Soufflé's `.type`: a `subtype`, `union`, `record` or `algebraic` type."""

    name: str
    kind: str
    members: tuple[str, ...] = ()
    """The base of a subtype, or the members of a union."""
    branches: tuple[tuple[str, tuple[Attribute, ...]], ...] = ()
    """The constructors and their fields. A record has one, whose name is empty."""


Clause: TypeAlias = Rule | Weak | ShowTerm | ProjectAtom | External | Edge | Heuristic
"""The statements that have a body."""

Statement: TypeAlias = (
    Clause | Facts | Declaration | ShowNothing | Const | Comment | Blank | Relation | Type
)


@dataclass(frozen=True, slots=True)
class Program:
    statements: tuple[Statement, ...]
