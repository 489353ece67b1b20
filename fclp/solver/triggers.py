"""Attach the rules of a stage to the tables whose new facts can trigger them."""

from collections.abc import Callable
from typing import Any

from fclp.choice import builtins, operations
from fclp.choice.syntax import Aggregate, Atom, Call, Comparison, Rule
from fclp.solver.joins import Code, Target
from fclp.solver.plans import is_ground_rule
from fclp.solver.strata import Stage
from fclp.solver.tables import Table
from fclp.terms import Row


class Triggers:
    """A rule with variables is compiled into joins. A ground rule counts its missing premises."""

    def __init__(self, stage: Stage, target: Target, namespace: dict[str, Any]) -> None:
        self.ground: list[Rule] = []
        self.missing: list[int] = []
        """For each ground rule, how many of its premises do not hold yet."""
        self.start: Callable[[Row], Any] | None = None
        """Finds the instances of rules with variables whose premises hold already."""
        codes: dict[Table | None, Code] = {}

        def code(table: Table | None) -> Code:
            if table not in codes:
                codes[table] = Code(target, stage.grows, namespace)
            return codes[table]

        for rule in stage.rules:
            if is_ground_rule(rule):
                self._count(rule, stage, target)
                continue
            atoms = [(at, p) for at, p in enumerate(rule.premises) if isinstance(p, Atom)]
            empty = [atom for _, atom in atoms if not target.table(atom).rows]
            if not empty:
                code(None).join(rule, None)
            if all(map(stage.grows, empty)):
                for at, atom in atoms:
                    if stage.grows(atom):
                        code(target.table(atom)).join(rule, at)
        for table, source in codes.items():
            if table is None:
                self.start = source.function()
            else:
                table.handler = source.function()

    def _count(self, rule: Rule, stage: Stage, target: Target) -> None:
        awaited: list[tuple[Table, Row]] = []
        for premise in rule.premises:
            if isinstance(premise, Aggregate):
                if not _is_met(premise, target):
                    return
            elif not isinstance(premise, Atom):
                if not _holds(premise):
                    return
            elif not (table := target.table(premise)).holds(row := premise.row):
                if not stage.grows(premise):
                    return
                awaited.append((table, row))
        for table, row in awaited:
            table.watch.setdefault(row, []).append(len(self.ground))
        self.ground.append(rule)
        self.missing.append(len(awaited))


def _is_met(node: Aggregate, target: Target) -> bool:
    """Whether a ground aggregate over settled facts is true."""
    from fclp.solver.aggregates import settled

    result = settled(node, target.table)(node.inputs)
    return result == node.bounds[0] if node.assigns else result is not None


def _holds(premise: Call | Comparison) -> bool:
    """Whether a ground call or comparison is true."""
    if isinstance(premise, Comparison):
        if premise.operator in ("==", "!="):
            return (premise.left == premise.right) == (premise.operator == "==")
        return builtins.ordered(premise.operator, premise.left, premise.right)
    name, args, value = premise.builtin, premise.args, premise.value
    if name not in operations.OPERATIONS:
        return builtins.evaluate(name, args) == value
    if name == operations.INTERVAL and not isinstance(value, int):
        return False  # `in` would compare it with every number of the range.
    return value in operations.values(name, args, premise.vocabulary)
