import pytest

from fclp.choice import definition, lowering, printer
from fclp.choice import syntax as fc
from fclp.choice.view import View
from fclp.notes import Note
from fclp.terms import Fn
from tests.support.reading import assert_refused, read


def only_solution(text):
    program = read(text)
    (database,) = definition.solutions(lowering.lower(program))
    return View(program), database


@pytest.mark.parametrize(
    ("annotations", "shown"),
    [
        ("", {Fn("p", (Fn("k"),)), Fn("q", (1, fc.TT)), Fn("q", (2, fc.FF))}),
        ("# @fclp 1 asp", set()),
        ("# @show q/1", {Fn("q", (1,))}),
        ("# @show q/2", {Fn("q", (1, fc.TT)), Fn("q", (2, fc.FF))}),
        ("# @show off X :- q X is ff.\n# @show 7.", {Fn("off", (2,)), 7}),
        ('# @fclp 1\n# @name p "-p"\n# @name k "k\'"\n# @show p/1', {Fn("-p", (Fn("k'"),))}),
    ],
)
def test_annotations_say_what_is_shown(annotations, shown):
    view, database = only_solution(f"{annotations}\np k. q 1 is tt. q 2 is ff.")
    assert set(view.shown(database)) == shown


def test_projecting_leaves_what_is_shown_alone():
    view, database = only_solution("p. q.\n# @project p/0")
    assert view.shown(database, "project") == [Fn("p")]
    assert set(view.shown(database)) == {Fn("p"), Fn("q")}


@pytest.mark.parametrize(
    ("annotations", "costs"),
    [
        ("# @cost W :- w X W.", {0: 10}),
        ("# @cost W :- w _ W.", {0: 5}),
        ("# @cost W [] :- w X W.", {0: 5}),
        ("# @cost W@X :- w X W.", {1: 5, 2: 5}),
        ("# @cost 1.\n# @cost 1.", {0: 2}),
        ("# @cost 1 [k].\n# @cost 1 [k].\n# @cost -3 [k].", {0: -2}),
        ("# @cost heavy@2.", {2: 0}),
    ],
)
def test_costs_count_once_for_each_binding_or_key(annotations, costs):
    view, database = only_solution(f"w 1 5. w 2 5.\n{annotations}")
    assert view.costs(database) == costs


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("^# @fclp 3", "install a newer fclp"),
        ("# @fclp 1 ^dlv", "end of the annotation"),
        ("# @show ^:-", "two spaces before the @"),
        ("# @show p/^-1", "an arity"),
        ("p 1.\n^# @show p/2", "p has 1 argument"),
        ("p 1.\n# @cost ^W :- p X.", "W is not bound"),
        ("p k.\n# @cost 1 :- ^k.", "constant or function"),
        ('# @fclp 1\n# @name a "x"\n^# @name a "y"', "another original name"),
        ('# @fclp 1\np a b.\n^# @name a "b"', "same original name"),
    ],
)
def test_a_faulty_annotation_is_refused_at_its_place(marked, cause):
    assert_refused(marked, cause)


@pytest.mark.parametrize("text", ["# @author me", "# @name my program", "#  @show off"])
def test_other_comments_with_an_at_sign_stay_comments(text):
    assert read(text).statements == (fc.Comment(text[1:].strip()),)


@pytest.mark.parametrize(
    ("text", "note"),
    [("# @fclp 1\n# @shwo p/1", ":2:1: @shwo is not"), ("p.\n# @show q/0", ":2:1: no rule .* q")],
)
def test_a_likely_typo_gets_a_note(text, note):
    with pytest.warns(Note, match=note):
        read(text)


@pytest.mark.parametrize(
    ("line", "mark"),
    [
        ("# @helper less has_edge", fc.Mark("helper", ("less", "has_edge"))),
        ("# @const n", fc.Mark("const", ("n",))),
        ("# @closed node col", fc.Mark("closed", ("node", "col"))),
        ("# @instance shown", fc.Mark("instance", ("shown",))),
        ("# @instance hidden", fc.Mark("instance", ("hidden",))),
    ],
)
def test_marks_are_read_after_a_header_and_printed_back(line, mark):
    text = f"# @fclp 1 asp\n{line}\n"
    assert read(text).statements == (fc.Header(asp=True), mark)
    assert printer.show(read(text)) == text
    assert read(line).statements == (fc.Comment(line[2:]),)


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("# @helper ^Less", "@helper NAME..."),
        ("# @const n ^8", "@const NAME..."),
        ("# @closed p^/1", "@closed NAME..."),
        ("# @instance ^open", "shown or hidden"),
        ("# @instance shown ^hidden", "the end of the annotation"),
    ],
)
def test_a_malformed_mark_is_refused(marked, cause):
    assert_refused(f"# @fclp 1 asp\n{marked}", cause)
