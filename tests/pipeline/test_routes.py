"""When ASP text keeps its variables, is grounded, or is refused."""

import warnings

import pytest

import fclp
from fclp.notes import Note

CYCLE = "a(X) ; b(X) : p(X) :- p(X).\na(X) :- b(X).\nb(X) :- a(X).\n"


def notes(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", Note)
        action()
    return list(dict.fromkeys(str(note.message) for note in caught))


def test_variables_are_kept_by_default_and_without_a_word():
    program = fclp.parse("q(X) :- p(X).")
    assert "q X :- p X." in fclp.convert(program)
    assert notes(lambda: fclp.convert(program)) == []


def test_grounding_names_the_rule_that_forced_it():
    (note,) = notes(lambda: fclp.convert(fclp.parse(CYCLE + "p(1).")))
    assert note.startswith("<string>:1:1: part of the program was grounded")


def test_lifted_refuses_what_needs_grounding():
    with pytest.raises(fclp.Error, match="cycle") as caught:
        fclp.convert(fclp.parse(CYCLE + "p(1)."), lifted=True)
    assert caught.value.span.line == 1


@pytest.mark.parametrize("options", [{"ground": True}, {"to": "aspif"}])
def test_lifted_contradicts_a_request_to_ground(options):
    with pytest.raises(fclp.Error, match="removes them"):
        fclp.convert(fclp.parse("a."), lifted=True, **options)


def test_lifted_refuses_dusa_that_asp_can_hold_only_ground():
    text = '#builtin STRING_CONCAT cat\nw "a". v (cat X X) :- w X.'
    with pytest.raises(fclp.Error, match="without --lifted"):
        fclp.convert(fclp.parse(text, "dusa"), lifted=True)


@pytest.mark.filterwarnings("ignore::fclp.notes.Note")
@pytest.mark.parametrize(
    ("rest", "lack"), [("", "nothing defines p/1"), ("p(1..n).", "constant n has no value")]
)
def test_grounding_without_the_instance_must_be_asked_for(rest, lack):
    program = fclp.parse(CYCLE + rest)
    for action in (fclp.convert, fclp.check):
        with pytest.raises(fclp.Error, match=lack):
            action(program)
    for each in (program, fclp.parse(fclp.convert(program, ground=True), "dusa")):
        assert [s.atoms for s in fclp.solve(each, engine="native")] == [()]
    assert fclp.check(program, ground=True).verdict == "equivalent"


@pytest.mark.parametrize("options", [{}, {"lifted": True}, {"to": "asp"}])
def test_an_unsafe_rule_is_called_unsafe_on_every_route(options):
    with pytest.raises(fclp.Error, match="X is unsafe"):
        fclp.convert(fclp.parse("p(X) :- not q(X)."), **options)


def test_asp_to_asp_keeps_variables_and_comments():
    program = fclp.parse("% Why\nq(X):-p(X),X<n.", constants={"n": 2})
    assert fclp.convert(program, "asp") == "% Why\nq(X) :- p(X), X < n.\n#const n = 2. [override]\n"


@pytest.mark.parametrize("engine", ["auto", "native", "clingo"])
def test_solving_notes_each_predicate_that_nothing_defines(engine):
    program = fclp.parse("a :- typo(1), not spare. #defined spare/0. #show b/0.")
    assert notes(lambda: list(fclp.solve(program, engine=engine))) == [
        "<string>:1:6: typo/1 does not occur in any rule head",
        "<string>:1:50: b/0 does not occur in any rule head",
    ]
