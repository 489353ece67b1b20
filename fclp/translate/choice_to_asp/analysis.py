"""What the translation to ASP needs to know about a program, worked out once."""

from dataclasses import dataclass
from functools import cached_property, partial

from fclp.choice import symbols
from fclp.choice import syntax as fc
from fclp.choice.flatten import flatten
from fclp.choice.view import View
from fclp.translate.choice_to_asp.constants import constants
from fclp.translate.choice_to_asp.domains import INTEGER, STRING, Domains
from fclp.translate.choice_to_asp.modes import direct
from fclp.translate.choice_to_asp.sentinels import without_ends
from fclp.translate.choice_to_asp.spelling import Spelling


@dataclass(frozen=True)
class Analysis:
    program: fc.Program
    """Directed, and with annotations that say what is shown."""
    view: View
    spelling: Spelling

    def marked(self, role: str) -> set[str]:
        """Marks choose among exact translations, so a wrong one cannot change the meaning."""
        return symbols.marked(self.program, role)

    @cached_property
    def instance(self) -> set[str]:
        """What becomes of an instance's predicates. Empty unless the program is an encoding."""
        return self.marked("instance")

    @cached_property
    def converted(self) -> bool:
        """Whether there may be helpers in the place of ASP's constructs."""
        return bool(self.instance or self.marked("helper"))

    @cached_property
    def inputs(self) -> set[str]:
        """The predicates to which an instance may add facts."""
        if not self.instance:
            return set()
        complete = self.marked("closed") | self.marked("helper") | self.marked("const")
        return self.view.signatures.keys() - complete

    @cached_property
    def missing(self) -> list[str]:
        """The inputs that have no fact and no rule."""
        given = {s.name for s in self.program.statements if isinstance(s, fc.Facts) and s.rows}
        given |= {s.conclusion.name for s in self.program.statements if isinstance(s, fc.Rule)}
        return sorted(map(self.spelling.function, self.inputs - given))

    @cached_property
    def constants(self) -> set[str]:
        """The attributes that are written `#const`."""
        marked = self.marked("const")
        return constants(self.program, marked, self.spelling) if marked else set()

    @cached_property
    def domains(self) -> Domains:
        """With the program's own facts alone."""
        return Domains(self.program)

    @cached_property
    def types(self) -> Domains:
        """With any instance."""
        if not (self.inputs or self.marked("helper")):
            return self.domains
        program = without_ends(self.program, self.marked("helper"))
        return Domains(program, self.inputs, self._declared() if self.view.souffle else None)

    def _declared(self) -> dict[str, list[int]]:
        """An instance of a Soufflé program has the types of its declarations."""
        from fclp.formats.souffle import marks

        columns = marks.schema(self.program).columns
        kinds = {"number": INTEGER, "unsigned": INTEGER, "symbol": STRING}
        found = {}
        for name in self.inputs:
            arity, valued = self.view.signatures[name]
            sorts = columns.get(self.spelling.original(name), [])
            if arity <= len(sorts) <= arity + valued:
                truth = [0] * (arity + valued - len(sorts))
                found[name] = [kinds.get(sort, 0) for sort in sorts] + truth
        return found


def analyse(program: fc.Program, any_name: bool = False) -> Analysis:
    """With `any_name`, the target is not ASP, and can take names such as Soufflé's `Edge`."""
    view = View(program)
    for rewrite in (partial(_with_selections, view), flatten, _with_operators, direct):
        program = rewrite(program)
    return Analysis(program, view, Spelling(program, view, any_name))


def _with_selections(view: View, program: fc.Program) -> fc.Program:
    """Say what is shown, where the program leaves that unsaid.

    >>> program = choice_program("size 1 is 2.")
    >>> show(_with_selections(View(program), program))
    size 1 is 2.
    # @show size/2
    """
    if view.selects:
        return program
    shown = (
        fc.Select("show", name, arity + valued)
        for name, (arity, valued) in view.signatures.items()
        if name not in view.lazy
    )
    return fc.Program((*program.statements, *shown))


def _with_operators(flat: fc.Program) -> fc.Program:
    """The library's predicates as ASP's operators, unless their facts are to be seen.

    >>> from fclp.translate.asp_to_choice import translate
    >>> flat = flatten(translate(asp_program("p(|X|) :- q(X).")))
    >>> show(s for s in _with_operators(flat).statements if isinstance(s, fc.Rule))
    p V1 :- q X, ASP_ABSOLUTE X is V1.
    """
    if not (symbols.marked(flat, "helper") or symbols.marked(flat, "disjunction")):
        return flat
    from fclp.choice.library import recognise

    recognised = recognise(flat)
    gone = symbols.signatures(flat).keys() - symbols.signatures(recognised).keys()
    seen = any(isinstance(s, fc.Select) and s.name in gone for s in flat.statements)
    return flat if seen else recognised
