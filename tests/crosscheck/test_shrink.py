import pytest

import fclp
from fclp.crosscheck.shrink import shrink, statements
from fclp.fuzz.driver import GENERATORS, Case
from fclp.limits import Deadline


def holding(*words):
    return lambda program: all(word in program.sources[0].text for word in words)


@pytest.mark.parametrize(
    ("format", "text", "words", "small"),
    [
        ("asp", "a. b :- a, c, d. % e.\nf.", [":- c"], ":- c."),
        ("asp", "a. 1 { p; q(1..2) : r; s } 2.", ["1 { q", "2."], "1 { q } 2."),
        (
            "asp",
            "h :- #sum { 1 : a; 2,x : b, c }.",
            ["h :- #sum", "2", ": ", "c }"],
            "h :- #sum { 2 : c }.",
        ),
        ("asp", 'p("a. b, c"). q.', ["a."], 'p("a. b, c").'),
        ("asp", "a. :~ b, c. [1@2] d.", ["c. [1@2]"], ":~ c. [1@2]"),
        ("asp", "p(f(1+2*3),4).", ["p(", "3"], "p(3)."),
        (
            "dusa",
            "# a.\n#builtin INT_PLUS plus\nb.\nc is { 1, 2, 3 } :- b.\n",
            ["2"],
            "c is { 2 }.",
        ),
        ("datalog", "e(1). p(X) :- e(X), e(Y), X < Y.", ["p(X)"], "p(X) :- e(X)."),
        ("souffle", ".decl a()\n.decl b()\n.output a\na().\nb() :- a().\n", ["b()"], ".decl b()"),
        ("gringo3", "#hide. h :- 1 [ a=1, b=2 ], c.", ["h :- 1 [ b=2"], "h :- 1 [ b=2 ]."),
        ("dlv", "#maxint = 3. a v b v c :- d.", ["a v", "c"], "a v c."),
    ],
)
def test_only_what_the_property_needs_is_left(format, text, words, small):
    assert shrink(fclp.parse(text, format), holding(*words)) == small + "\n"


@pytest.mark.parametrize("format", ["aspif", "smodels"])
def test_ground_programs_lose_rules_and_literals_with_their_weights(format):
    text = "{a;b;c}. d :- a, not b. e :- 4 #sum { 1 : a; 3 : b; 2 : c }."
    program = fclp.parse(fclp.convert(fclp.parse(text, "asp"), format), format)

    def still(smaller):
        return any(3 in (rule.weights or ()) for rule in smaller.representation.rules)

    tree = fclp.parse(shrink(program, still), format).representation
    assert [rule.weights for rule in tree.rules] == [(3,)]
    assert not tree.outputs


def test_the_property_may_be_about_models_and_constants_are_kept():
    text = "p(1..n). q(X) :- p(X), X > 0, not r. s. { t }."
    program = fclp.parse(text, "asp", constants={"n": 3})

    def still(smaller):
        return any("q(3)" in solution.atoms for solution in fclp.solve(smaller))

    assert shrink(program, still) == "p(n). q(X) :- p(X).\n"


def test_several_files_and_includes_become_one_text(tmp_path):
    for name, text in {"a": 'x. #include "b.lp".', "b": "y. wanted :- y.", "c": "z."}.items():
        (tmp_path / f"{name}.lp").write_text(text)
    program = fclp.load(tmp_path / "a.lp", tmp_path / "c.lp")

    def still(smaller):
        return "wanted" in next(fclp.solve(smaller)).atoms

    assert shrink(program, still) == "wanted.\n"


def test_at_the_deadline_the_program_so_far_is_given():
    assert shrink(fclp.parse("a. b.", "asp"), holding(), Deadline(0)) == "a. b.\n"


@pytest.mark.parametrize("format", sorted(GENERATORS.keys() - {"aspif", "smodels"}))
def test_each_generated_line_ends_a_statement(format):
    for seed in range(20):
        text, _ = Case(format, seed).texts()
        pieces = statements(text, format)
        assert "".join(pieces) == text
        if format != "dusa":  # Its printer breaks long rules.
            assert not any("\n" in piece.strip() for piece in pieces), text
