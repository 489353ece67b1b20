"""Infer Soufflé's types by unification. A column that needs two of them is refused."""

from dataclasses import dataclass, field

from fclp.asp import syntax as asp
from fclp.asp import walk
from fclp.asp.walk import Predicate
from fclp.errors import InputError, Span
from fclp.formats.souffle.clauses import NIL
from fclp.terms import WILDCARD, Compound, Fn, Op, Row, Term, Var, fold
from fclp.translate.to_datalog import relations
from fclp.translate.to_datalog.relations import Statements

_FITTING = ({"numbers"}, {"strings", "constants"}, {"constants", "functions"}, {"tuples"})


@dataclass(eq=False)
class Sort:
    """A set of terms that must share a type, as a node of a union-find structure."""

    kinds: set[str] = field(default_factory=set)
    fields: "list[Sort] | None" = None
    """The sorts of the fields, if the terms are tuples."""
    parent: "Sort | None" = None

    @property
    def root(self) -> "Sort":
        root = self
        while root.parent:
            root = root.parent
        if root is not self:
            self.parent = root
        return root


class Types:
    def __init__(self, statements: Statements) -> None:
        self.columns = {key: _sorts(key[1]) for key in relations.predicates(statements)}
        self.functions: dict[Predicate, tuple[Sort, list[Sort]]] = {}
        """Each function's sort and its arguments' sorts. Soufflé gives a constructor one type."""
        self.strings: dict[str, list[Sort]] = {}
        self.records: list[tuple[Sort, Span | None]] = []
        self.orders: list[tuple[Sort, Span | None]] = []
        self._variables: dict[Var, Sort] = {}
        self._span: Span | None = None
        types = {s.name: s for s in statements if isinstance(s, asp.Type)}
        self._has_records = any(s.kind == "record" for s in types.values()) or any(
            isinstance(t, Fn) and not t.name for s in statements for t in relations.all_terms(s)
        )
        self._declared = {name: Sort() for name in types}
        for statement in statements:
            self._variables, self._span = {}, statement.span
            self._statement(statement)

    def _statement(self, statement: asp.Statement) -> None:
        match statement:
            case asp.Facts(name, rows) if rows:
                columns = self.columns[name, len(rows[0])]
                for column, values in zip(columns, zip(*rows, strict=True), strict=True):
                    for value in dict.fromkeys(values):
                        self._unify(column, self._sort(value))
            case asp.Relation(name, attributes):
                self._declare(self.columns[name, len(attributes)], attributes)
            case asp.Type(name, kind, members, branches):
                for member in members:
                    self._unify(self._declared[name], self._named(member))
                for branch, attributes in branches:
                    self._declare(fields := _sorts(len(attributes)), attributes)
                    if kind == "algebraic":
                        made = Sort({"functions"})
                        self._unify(made, self._apply(Fn(branch), fields))
                    else:
                        made = Sort({"tuples"}, fields)
                    self._unify(self._declared[name], made)
            case asp.Rule():
                for part in walk.parts(statement):
                    self._part(part)

    def _declare(self, sorts: list[Sort], attributes: tuple[asp.Attribute, ...]) -> None:
        for sort, attribute in zip(sorts, attributes, strict=True):
            self._unify(sort, self._named(attribute.type))

    def _named(self, name: str) -> Sort:
        kinds = {"strings"} if name == "symbol" else {"numbers"} if name else set()
        return self._declared.get(name) or Sort(kinds)

    def _part(self, part: object) -> None:
        match part:
            case asp.Literal(atom):
                self._match(self.columns[walk.predicate(atom)], atom.args)
            case asp.Comparison(left, [asp.Guard(operator, right)]):
                self._match([sort := self._sort(left)], (right,))
                if operator not in ("=", "!="):
                    self.orders.append((sort, self._span))
                if all(isinstance(t, Fn) and not t.name for t in (left, right)):
                    raise InputError("Soufflé cannot tell the type of these tuples", self._span)
            case asp.Aggregate(function, [element], [guard]):
                terms = (guard.term, *element.terms[: function != "count"])
                self._match([Sort({"numbers"}) for _ in terms], terms)

    def _match(self, sorts: list[Sort], row: Row) -> None:
        for sort, term in zip(sorts, row, strict=True):
            self._unify(sort, self._sort(term))

    def _sort(self, term: Term) -> Sort:
        return fold(term, self._leaf, self._apply)

    def _leaf(self, term: Term) -> Sort:
        if isinstance(term, Var):
            return Sort() if term == WILDCARD else self._variables.setdefault(term, Sort())
        sort = Sort({"numbers" if isinstance(term, int) else "strings"})
        if isinstance(term, str):
            self.strings.setdefault(term, []).append(sort)
        return sort

    def _apply(self, term: Compound, args: list[Sort]) -> Sort:
        if isinstance(term, Op):
            sort = Sort({"strings" if term.name == "cat" else "numbers"})
            for arg in args:
                self._unify(sort, arg)
            return sort
        relations.refuse_odd_value(term, self._span)
        if not term.name or (term is NIL and not args and self._has_records):
            self.records.append((Sort({"tuples"}, None if term.name else args), self._span))
            return self.records[-1][0]
        if (key := (term.name, len(args))) not in self.functions:
            self.functions[key] = Sort({"functions" if args else "constants"}), args
        sort, fields = self.functions[key]
        for one, other in zip(fields, args, strict=True):
            self._unify(one, other)
        return sort

    def _unify(self, first: Sort, second: Sort) -> None:
        stack = [(first, second)]
        while stack:
            one, other = (sort.root for sort in stack.pop())
            if one is other:
                continue
            other.parent = one
            one.kinds |= other.kinds
            if not any(one.kinds <= fitting for fitting in _FITTING):
                raise self._mixed(" and ".join(sorted(one.kinds)))
            if one.fields is None:
                one.fields = other.fields
            elif other.fields is not None:
                if len(one.fields) != len(other.fields):
                    raise self._mixed("tuples of different lengths")
                stack += zip(one.fields, other.fields, strict=True)

    def _mixed(self, what: str) -> InputError:
        message = f"{what} meet here, and no type of Soufflé's holds them all"
        return InputError(message, self._span, "--to datalog needs no types")


def _sorts(count: int) -> list[Sort]:
    return [Sort() for _ in range(count)]
