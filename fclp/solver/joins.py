"""The join compiler: the premises of rules with variables, as Python source.

Nothing that a user wrote enters the source. Variables are numbered, and every constant, table and
index is handed over in the namespace.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

from fclp.choice import builtins, operations
from fclp.choice.syntax import Aggregate, Atom, Call, Comparison, Rule, head_terms
from fclp.limits import INTEGER_BITS
from fclp.solver.plans import is_known, plan
from fclp.solver.tables import Table
from fclp.terms import WILDCARD, Compound, Fn, Row, Term, Var, fold, is_ground, match, variables

RULES = "rules_by_line"
"""In the namespace: the line at which each join starts, and the rules."""

_OPERATORS = {"INT_PLUS": " + ", "INT_MINUS": " - ", "INT_TIMES": " * "}
_ORDERS = {order: order for order in ("<", "<=", ">", ">=")}
_LONGEST_INLINE = 16
# Python's expression for an operation on integers, and any further condition for it to be right.
_SHORTCUTS = {
    "ASP_QUOTIENT": ("{0} // {1}", " and {0} >= 0 < {1}"),
    "ASP_REMAINDER": ("{0} % {1}", " and {0} >= 0 < {1}"),
    "ASP_ABSOLUTE": ("abs({0})", ""),
    "ASP_OPPOSITE": ("-{0}", ""),
}


class Target(Protocol):
    """What the joins are for: deriving facts, or listing rule instances."""

    breathe: str
    """A statement to run before each inner loop, so that a long join can be stopped."""

    def table(self, atom: Atom) -> Table: ...

    def records(self, atom: Atom) -> bool:
        """Whether the conclusion needs to know which fact matched the premise."""

    def conclude(self, rule: Rule, code: "Code") -> None: ...


def tuple_of(parts: Iterable[str]) -> str:
    return f"({''.join(f'{part}, ' for part in parts)})"


class Code:
    """The source of one function of a row, which runs some joins one after another."""

    def __init__(
        self, target: Target, grows: Callable[[Atom], bool], namespace: dict[str, Any]
    ) -> None:
        self._target, self._grows = target, grows
        self._namespace = {
            "Fn": Fn,
            "match": match,
            "ordered": builtins.ordered,
            "evaluate": builtins.evaluate,
            "invert": builtins.invert,
            "too_large": builtins.too_large,
            RULES: ([], []),
            **namespace,
        }
        self._lines = ["def joins(row):"]
        self._depth = 1
        self._locals = 0
        self._unchecked: str | None = None
        self._bound: dict[Var, str] = {}
        self._uses: Counter[Var] = Counter()
        self.recorded: list[str] = []
        """For each recorded premise, the local that holds its fact's entry in the table."""

    def function(self) -> Callable[[Row], Any]:
        exec(compile("\n".join(self._lines), "<joins>", "exec"), self._namespace)
        function: Callable[[Row], Any] = self._namespace["joins"]
        return function

    def join(self, rule: Rule, trigger: int | None) -> None:
        """Find the instances in which `row` matches the premise at `trigger`, or else all."""
        self._depth, self._locals, self._bound, self.recorded = 1, 0, {}, []
        lines, rules = self._namespace[RULES]
        lines.append(len(self._lines) + 1)
        rules.append(rule)
        terms = (*head_terms(rule), *(term for p in rule.premises for term in p.row))
        self._uses = Counter(variables(*terms))
        if trigger is None:
            self._loop("_", "(0,)")
        else:
            first = rule.premises[trigger]
            assert isinstance(first, Atom)
            self._rows(first.row, "(row,)", (), self._entries(first))
        for premise in plan(rule.premises, trigger, self._is_tiny):
            if isinstance(premise, Atom):
                self._atom(premise)
            elif isinstance(premise, Call) and premise.builtin in operations.OPERATIONS:
                self._operation(premise)
            elif isinstance(premise, Call):
                self._call(premise)
            elif isinstance(premise, Aggregate):
                self._aggregate(premise)
            else:
                self._comparison(premise)
        self._check_product()
        self._target.conclude(rule, self)

    def line(self, text: str) -> None:
        self._lines.append(" " * self._depth + text)

    def constant(self, value: object) -> str:
        name = f"k{len(self._namespace)}"
        self._namespace[name] = value
        return name

    def value(self, term: Term) -> str:
        """A name that holds the term. Each level gets a statement, so that depth is no limit."""

        def leaf(part: Term) -> str:
            return self._bound[part] if part in self._bound else self.constant(part)

        def node(part: Compound, args: list[str]) -> str:
            return self.let(f"Fn({self.constant(part.name)}, {tuple_of(args)})")

        return fold(term, leaf, node, lambda part: not part.ground)

    def values(self, terms: Iterable[Term]) -> str:
        return tuple_of(map(self.value, terms))

    def let(self, expression: str) -> str:
        name = self._local()
        self.line(f"{name} = {expression}")
        return name

    def _local(self) -> str:
        self._locals += 1
        return f"v{self._locals}"

    def _skip_if(self, condition: str) -> None:
        self.line(f"if {condition}: continue")

    def _loop(self, target: str, source: str) -> None:
        if self._depth > 2:
            self.line(self._target.breathe)
        self.line(f"for {target} in {source}:")
        self._depth += 1

    def _is_tiny(self, atom: Atom) -> bool:
        return not self._grows(atom) and len(self._target.table(atom).rows) <= 2

    def _known(self, term: Term) -> bool:
        return is_known(term, self._bound.keys())

    def _match(self, pattern: Term, source: str) -> None:
        stack = [(pattern, source)]
        while stack:
            pattern, source = stack.pop()
            if is_ground(pattern) or pattern in self._bound:
                self._skip_if(f"{source} != {self.value(pattern)}")
            elif isinstance(pattern, Compound):
                name, parts = self.constant(pattern.name), [self._local() for _ in pattern.args]
                self._skip_if(
                    f"type({source}) is not Fn or {source}.name != {name}"
                    f" or len({source}.args) != {len(parts)}"
                )
                self.line(f"{tuple_of(parts)} = {source}.args")
                stack += zip(pattern.args, parts, strict=True)
            elif isinstance(pattern, Var) and pattern != WILDCARD:
                self._bound[pattern] = source

    def _entries(self, atom: Atom) -> str | None:
        return self.constant(self._target.table(atom).facts) if self._target.records(atom) else None

    def _rows(self, row: Row, source: str, keyed: Sequence[int], entries: str | None) -> None:
        parts = [self._local() for _ in row]
        whole = self._local()
        self._loop(whole if entries else tuple_of(parts), source)
        if entries:
            self.line(f"{tuple_of(parts)} = {whole}")
        for column, (pattern, part) in enumerate(zip(row, parts, strict=True)):
            if column not in keyed:
                self._match(pattern, part)
        if entries:
            self.recorded.append(self.let(f"{entries}[{whole}]"))

    def _atom(self, atom: Atom) -> None:
        table, row, entries = self._target.table(atom), atom.row, self._entries(atom)
        keyed = tuple(column for column, term in enumerate(row) if self._known(term))
        if table.functional and all(map(self._known, atom.args)):
            found = self.let(f"{self.constant(table.facts)}.get({self.values(atom.args)})")
            if len(keyed) < len(row):
                self._skip_if(f"{found} is None")
            self._match(row[-1], found)
        elif len(keyed) == len(row) and entries:
            self.recorded.append(self.let(f"{entries}.get({self.values(row)})"))
            self._skip_if(f"{self.recorded[-1]} is None")
        elif len(keyed) == len(row):
            self._skip_if(f"{self.values(row)} not in {self.constant(table.facts)}")
        else:
            source = self.constant(table.rows)
            if keyed:
                key = [self.value(row[column]) for column in keyed]
                spelled = key[0] if len(key) == 1 else tuple_of(key)
                source = f"{self.constant(table.index(keyed))}.get({spelled}, ())"
            rest = (term for column, term in enumerate(row) if column not in keyed)
            if not entries and all(map(self._is_unused, rest)):
                self._skip_if(f"not {source}")
            else:
                self._rows(row, source, keyed, entries)

    def _is_unused(self, term: Term) -> bool:
        return isinstance(term, Var) and (term == WILDCARD or self._uses[term] == 1)

    def _aggregate(self, node: Aggregate) -> None:
        from fclp.solver.aggregates import settled

        function = self.constant(settled(node, self._target.table))
        result = self.let(f"{function}({self.values(node.inputs)})")
        if node.assigns:
            self._match(node.bounds[0], result)
        else:
            self._skip_if(f"{result} is None")

    def _comparison(self, comparison: Comparison) -> None:
        left, right = comparison.row
        if comparison.operator in _ORDERS:
            order, a, b = _ORDERS[comparison.operator], self.value(left), self.value(right)
            slow = f"ordered({self.constant(order)}, {a}, {b})"
            self._skip_if(f"not ({a} {order} {b} if type({a}) is type({b}) is int else {slow})")
            return
        pattern, known = (left, right) if self._known(right) else (right, left)
        if comparison.operator == "==":
            self._match(pattern, self.value(known))
        elif self._known(pattern):
            self._skip_if(f"{self.value(left)} == {self.value(right)}")
        else:
            self._skip_if(f"match({self.value(pattern)}, {self.value(known)}, {{}})")

    def _call(self, call: Call) -> None:
        name, args = self.constant(call.builtin), call.args
        inline = call.builtin in _OPERATORS and 1 < len(args) <= _LONGEST_INLINE
        unknown = [at for at, arg in enumerate(args) if not self._known(arg)]
        if not unknown:
            if inline and call.builtin == "INT_TIMES":
                result = self._product(args)
            elif inline:
                result = self.let(_OPERATORS[call.builtin].join(self._integers(args)))
            else:
                result = self.let(f"evaluate({name}, {self.values(args)})")
                self._skip_if(f"{result} is None")
            self._match(call.value, result)
            return
        at = unknown[0]
        if inline:
            total, *others = self._integers((call.value, *args[:at], *args[at + 1 :]))
            if call.builtin == "INT_PLUS":
                missing = " - ".join([total, *others])
            else:
                missing = f"{others[0]} - {total}" if at else f"{others[0]} + {total}"
            self._match(args[at], self.let(missing))
            return
        given = tuple_of("None" if i in unknown else self.value(a) for i, a in enumerate(args))
        ways = f"invert({name}, {given}, {self.value(call.value)})"
        if call.builtin == "STRING_CONCAT":
            self._rows(args, ways, (), None)
        else:
            way = self.let(f"next({ways}, None)")
            self._skip_if(f"{way} is None")
            self._match(args[at], self.let(f"{way}[{at}]"))

    def _product(self, factors: Row) -> str:
        """Multiply the factors. Only a product of two variables can double its length in bits."""
        names = self._integers(factors)
        result, varies = names[0], not is_ground(factors[0])
        for factor, name in zip(factors[1:], names[1:], strict=True):
            if doubles := varies and not is_ground(factor):
                self._check_product()
            result = self.let(f"{result} * {name}")
            self._unchecked = result if doubles else self._unchecked
            varies = varies or not is_ground(factor)
        return result

    def _check_product(self) -> None:
        """Check the last product's size. This is put off, since most products fail a test first."""
        if product := self._unchecked:
            self.line(f"if {product}.bit_length() > {INTEGER_BITS}: raise too_large()")
        self._unchecked = None

    def _operation(self, call: Call) -> None:
        if call.builtin == operations.INTERVAL:
            self._interval(call)
            return
        args = [self.value(arg) for arg in call.args]
        function = self.constant(operations.function(call.builtin, call.vocabulary))
        expression = f"{function}{tuple_of(args)}"
        integers = " is ".join(f"type({arg})" for arg in args) + " is int"
        if order := operations.ORDERS.get(call.builtin):
            self._skip_if(f"not ({f' {order} '.join(args)} if {integers} else {expression})")
            return
        if call.builtin in _SHORTCUTS:
            quick, condition = (text.format(*args) for text in _SHORTCUTS[call.builtin])
            expression = f"{quick} if {integers}{condition} else {expression}"
        result = self.let(expression)
        self._skip_if(f"{result} is None")
        self._match(call.value, result)

    def _interval(self, call: Call) -> None:
        if self._known(call.value):
            first, last, number = self._integers(call.row)
            self._skip_if(f"not {first} <= {number} <= {last}")
            return
        first, last = self._integers(call.args)
        if self._is_unused(call.value):
            self._skip_if(f"{first} > {last}")
            return
        self._loop(number := self._local(), f"range({first}, {last} + 1)")
        # Unlike a table, an interval can be longer than anyone would wait for.
        self.line(f"if not ({number} - {first} + 1) & 255:")
        self.line(f" {self._target.breathe}")
        self._match(call.value, number)

    def _integers(self, terms: Row) -> list[str]:
        names = [self.value(term) for term in terms]
        for term, name in zip(terms, names, strict=True):
            if not isinstance(term, int):
                self._skip_if(f"type({name}) is not int")
        return names
