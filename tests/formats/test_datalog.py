import pytest

import fclp
from fclp.errors import InputError, Source
from fclp.formats.detect import detect
from fclp.notes import Note

pytestmark = pytest.mark.filterwarnings("ignore::fclp.notes.Note")
FACTS = "e(a,b). e(b,c). n(1). n(2). n(3).\n"


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "e(a,b) e(b,c) n(1) n(2) n(3)"),
        ("?- e(a,X).", "e(a,b)"),
        ("e(_,_)? n(2)?", "e(a,b) e(b,c) n(2)"),
        ("e(X,X)?", ""),
        ("?- e(X,_Y), e(_Y,Z).", "answer(a,c)"),
        ("?- not n(4).", "answer"),
        ("?- e('a',X).", "e(a,b)"),
        ('?- e("a",X).', ""),
        ("p('It''s 5%'). p('not'). p(X)?", 'p("It\'s 5%") p("not")'),
        ("p(X) :- e(X,_), \\+ e(_,X). p(X)?", "p(a)"),
        ("p(X) :- e(X,_1), !e(_1,c), not(e(X,X)). p(X)?", "p(b)"),
        ("p(Y) :- n(X), Y is -X*2 + X mod 2, X =< 2. p(X)?", "p(-4) p(-1)"),
        ("p(X) :- n(X), not (X+1)*2 < 6, X \\= 3. p(X)?", "p(2)"),
        ("%* a line comment\np. /* q.\n*/ p? q?", "p"),
    ],
)
def test_solve_gives_the_answers_or_else_the_model(text, expected, engine):
    (solution,) = fclp.solve(fclp.parse(FACTS + text, "datalog"), engine=engine)
    assert " ".join(solution.atoms) == expected


@pytest.mark.parametrize(
    ("text", "message", "marked"),
    [
        ("p(X,Y) :- q(X).", "Y is unsafe", "Y"),
        ("p(X).", "X is unsafe", "X"),
        ("p(_) :- q(1).", "_ is unsafe", "_"),
        ("p :- q(X), !r(X,Y).", "Y is unsafe", "Y"),
        ("p(Z) :- q(X), Z = X+Y.", "Y is unsafe", "Y"),
        ("?- X < 1.", "X is unsafe", "X"),
        ("p :- not p.", "the cycle is p -> not p\n(?s:.*)--from asp", "p"),
        ("p :- q, !r. r :- s. s :- p.", "the cycle is p -> not r -> s -> p\n", "r"),
        ("p :- q; r.", "'or' in Prolog", ";"),
        ("{ p }.", "--from asp", "{"),
        ("-p(1).", "classical negation", "-"),
        ("p(1.5).", "floats", "1.5"),
        ("p(_x) :- q(_x).", "variable in Prolog", "_x"),
        ("Edge(1,2).", "--from souffle", "Edge"),
        ("p('a).", "not closed", "'"),
        ("p. /* q.", "never closed", "/*"),
        ("p :- !(q, r).", "only one literal", ","),
        ("p(1)\nq(2).", "full stop", "q"),
    ],
)
def test_a_fault_is_named_at_its_place(text, message, marked):
    with pytest.raises(InputError, match=message) as caught:
        fclp.parse(text, "datalog")
    assert caught.value.span.text == marked


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("x.dl", "e(1,2). p(X) :- e(X,_), not q(X).", "datalog"),
        ("x.dl", "p(Y) :- q(X), Y is X+1.", "datalog"),
        ("x.dl", "p('a|b'). /* { */", "datalog"),
        ("x.dl", "// it's { here\n.decl e(a: number)\ne(1).", "souffle"),
        ("x.dl", "% .decl e(a: number)\ne(1).", "datalog"),
        ("x.dl", "{ a }.", "asp"),
        ("x.dl", "a. :- a.", "asp"),
        ("x.dl", "%* a.\nb. *% c.", "asp"),
        ("x.dl", "edge 1 2.", "dusa"),
        ("-", "e(1,2).\n?- e(1,X).", "datalog"),
        ("-", "e(1,2).\n" * 20_000 + "e(1,X)?\n", "datalog"),
        ("-", "e(1,2). " * 20_000 + "e('a.b',\"c.\")?", "datalog"),
        ("-", "p :- q, \\+ r.", "datalog"),
        ("-", ".decl e(a: number)", "souffle"),
        ("-", "a is?\n  b.", "dusa"),
        ("-", "p(1?-2). q :- 1 != 2. % why!", "asp"),
        ("x.lp", "p('a'). q(X',Y') :- r(X',Y').", "asp"),
        ("x.lp", "p('A'). q(X) :- p(X), 'X = X, Y' = 1.", "asp"),
    ],
    ids=lambda value: value[:30],
)
def test_content_decides_the_dialect(name, text, expected):
    assert detect([Source(name, text)]) == expected


def test_plain_facts_join_a_datalog_program():
    assert detect([Source("f.lp", "e(1,2)."), Source("q.dl", "e(X,Y)?")]) == "datalog"


def test_a_quote_that_clingo_reads_otherwise_gets_a_note():
    with pytest.warns(Note, match="'bob' is bob"):
        assert detect([Source("x.dl", "p('bob').")]) == "datalog"
