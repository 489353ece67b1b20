"""What the declarations say: each relation's columns, and what each type is made of."""

from collections.abc import Iterable
from dataclasses import replace

from fclp.asp import syntax as asp
from fclp.errors import InputError, Span
from fclp.formats.souffle.scanning import unsupported
from fclp.util.graphs import components

NUMBER, UNSIGNED, SYMBOL = PRIMITIVES = "number", "unsigned", "symbol"


class Schema:
    """A type's *sort* is the primitive, record or algebraic type that its values belong to."""

    def __init__(self, statements: Iterable[object]) -> None:
        self.relations: dict[str, asp.Relation] = {}
        self.types: dict[str, asp.Type] = {}
        self._sorts = {name: name for name in PRIMITIVES}
        directives = []
        for node in statements:
            if isinstance(node, asp.Relation):
                if self.relations.setdefault(node.name, node) is not node:
                    raise InputError(f"the relation {node.name} is declared twice", node.span)
            elif isinstance(node, asp.Type):
                if node.name in PRIMITIVES or self.types.setdefault(node.name, node) is not node:
                    raise InputError(f"the type {node.name} is declared twice", node.span)
            elif isinstance(node, tuple):
                directives.append(node)
        for name, directive in directives:
            old = self.relation(name, directive.span)
            self.relations[name] = replace(old, directives=(*old.directives, directive))
        self._resolve()
        self.records: dict[str, list[str]] = {}
        """The sorts of each record's fields."""
        self.branches: dict[str, tuple[str, list[str]]] = {}
        """Each constructor's sort, and those of its fields."""
        for node in self.types.values():
            for name, fields in node.branches:
                sorts = [self.sort(field.type, node.span) for field in fields]
                if not name:
                    self.records[node.name] = sorts
                elif name in self.branches or name == "nil":
                    raise InputError(f"the branch {name} is declared twice", node.span)
                else:
                    self.branches[name] = node.name, sorts
        self.columns = {
            name: [self.sort(attribute.type, relation.span) for attribute in relation.attributes]
            for name, relation in self.relations.items()
        }
        for relation in self.relations.values():
            self._check(relation)

    def _resolve(self) -> None:
        graph = {name: node.members for name, node in self.types.items()}
        for name, *others in components(graph):
            if (node := self.types.get(name)) is None:
                continue
            if others or name in node.members:
                raise InputError(f"the type {name} is defined by itself", node.span)
            sorts = {self.sort(member, node.span) for member in node.members} or {name}
            if len(sorts) > 1:
                raise InputError(f"this union mixes {' and '.join(sorted(sorts))}", node.span)
            self._sorts[name] = sorts.pop()

    def _check(self, relation: asp.Relation) -> None:
        sorts, span = self.columns[relation.name], relation.span
        if relation.eqrel and (len(sorts) != 2 or sorts[0] != sorts[1]):
            raise InputError("an eqrel needs two attributes of one type", span)
        if relation.choice_domains and relation.eqrel:
            raise unsupported("choice-domain on an eqrel", span)
        if relation.inline and (relation.choice_domains or relation.eqrel):
            hint = "remove inline: Soufflé ignores the other qualifier where it inlines"
            raise unsupported("inline beside choice-domain or eqrel", span, hint)
        if relation.choice_domains and any(d.kind == "input" for d in relation.directives):
            hint = "read the file into another relation, and copy that with a rule"
            raise unsupported("choice-domain on an .input relation", span, hint)

    def sort(self, name: str, span: Span | None) -> str:
        if name not in self._sorts:
            raise InputError(f"the type {name} is not declared", span and span.find(name))
        return self._sorts[name]

    def relation(self, name: str, span: Span | None) -> asp.Relation:
        if name not in self.relations:
            place = span and span.find(name)
            raise InputError(
                f"the relation {name} is not declared", place, f"add .decl {name}(...)"
            )
        return self.relations[name]

    def directives(self, kind: str) -> list[tuple[asp.Relation, asp.Directive]]:
        return [(r, d) for r in self.relations.values() for d in r.directives if d.kind == kind]
