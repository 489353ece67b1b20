"""The reader against clingo's own parser."""

import random
import re
from pathlib import Path

import pytest
from clingo import ast

import fclp
from fclp.asp import syntax as asp
from fclp.asp.printer import show
from fclp.errors import InputError, Source
from fclp.formats.clingo5 import read
from fclp.terms import Fn, Op, Var

CORPUS = sorted(Path(__file__).parents[2].glob("corpus/*.lp"))
STATEMENTS = r"""
p(1, -2, a, "x y"). -q(b). p(f(1, (a, "(,"), (2)), g(h(i(j(0))))). p((1,2), f("x")). 'p(1;'b).
r("a,\"b\n"). s(f(-g(1)), (1,), (), #inf, #sup). t(0x1F, 0o17, 0b11).
p(1..n+1; a, (b;c), (1,2;3,)) :- q(X'), not -r(_).
a :- not not s(|X;Y|, -X**2**3, ~X&1?2^3, X\2/3*4-1-2).
a ; not b | c : d, e ; f, g :- 1 < X <= Y != 3, not X = Y, not not X == Y, X <> -a, not #false.
1 { p(X) : q(X), not r ; not s } 2 :- 2 > { a ; b : c } != 1, not { }, not not n { a } -1.
X = #sum+ { X,1 : p(X) : q ; : a } :- a : b, c ; d : ; #count { X,Y : p(X) ; : q ; 1 } = N.
:- 1 <= #min { 1 : a } < 3, #max { }, f(X) #sum { -1 }. :- . a :- . #false :- a. not a. a : b.
:~ p(X). [X@2,X,k] :~ . [1] #minimize { X@1,a : p(X), q ; 2 : ; 3 }. #maximise { X,Y : p(X,Y) }.
#show. #show p/1. #show -p/1. #show (n/2). #show f(X) : p(X) ; q. #show 1. #defined -p/2.
#project p/1. #project -p(X) : q(X). #project a. #external a. #external p(X) : q(X). [true]
#edge (1,X) : p(X). #heuristic a : b. [1@2,sign] #heuristic -a. [1,level] #program base.
#const n = 2*-m+|1|. #const m = (1,f("s")). [override] #const k = -a. [default] p(-n). p(1).
""".strip().split("\n")
CORNERS = (
    "a : | b.~a : ; b.~(a).~--a.~-(a).~p(1,).~p((,)).~p(;).~p(01).~p(0o8).~p(__).~'a('B).~not."
    "~#show a : .~#showp/1.~#show p/1..2.~not not not a.~not { a }.~p(1)..~p(not).~p(1 2)."
    "~#const a = X.~#const a = (1;2).~#const a == 1.~#program base().~#sum1 { }.~p(||).~p(|1,2|)."
    "~p(- 1).~p(-01).~p(not'a).~#edge (a,b;c,d).~a. [1]~p(1).\f~a.\vb."
)


def parse(text, *constants):
    return read([Source("x.lp", text)], constants)


class Plain(ast.Transformer):
    """Removes from clingo's tree the spellings that ours does not tell apart."""

    def visit_Literal(self, node):
        if node.sign == ast.Sign.DoubleNegation and node.atom.ast_type == ast.ASTType.Comparison:
            node = node.update(sign=ast.Sign.NoSign)
        return node.update(**self.visit_children(node))

    def visit_Disjunction(self, node):
        node = node.update(**self.visit_children(node))
        first, *others = node.elements
        return node if others or first.condition else first.literal

    def visit_sequence(self, sequence):
        return [] if list(map(str, sequence)) == ["#true"] else super().visit_sequence(sequence)


def meaning(text):
    """The statements that clingo reads, or None."""
    nodes = []
    try:
        ast.parse_string("\n" + text, nodes.append, logger=lambda *_: None)
    except RuntimeError:
        return None
    nodes = [n for n in nodes if n.ast_type not in (ast.ASTType.Comment, ast.ASTType.Program)]
    texts = [str(Plain()(part)) for node in nodes for part in node.unpool()]
    return {re.sub(r"--(?=\d)|-(?=0)", "", text) for text in texts}


def mutants(text, rng, count):
    pattern = r'"(?:[^"\\]|\\.)*"|#sum\+|#?[\w\']+|:[-~]|\*\*|[<>=!]=|<>|\.\.|\S'
    tokens, spare = re.findall(pattern, text), re.findall(pattern, " ".join(STATEMENTS))
    for _ in range(count):
        changed, at = list(tokens), rng.randrange(len(tokens))
        changed[at : at + rng.randrange(3)] = rng.choices(spare, k=rng.randrange(2))
        yield " ".join(changed)


@pytest.mark.parametrize("text", STATEMENTS + [path.read_text() for path in CORPUS])
def test_what_is_read_prints_as_the_same_program(text):
    program = parse(text)
    assert meaning(show(program)) == meaning(text) is not None
    assert parse(show(program)) == program


def agree(text):
    """Whether the text is a program, which clingo and the reader must agree on."""
    expected = meaning(text)
    try:
        program = parse(text)
    except InputError as error:
        assert error.span, text
        assert expected is None or re.search("theory|@-call|part|constant ", error.message), text
        return False
    assert meaning(show(program)) == expected is not None, text
    assert parse(show(program)) == program, text
    return True


@pytest.mark.parametrize("text", STATEMENTS)
def test_mutants_are_accepted_just_when_clingo_accepts_them(text):
    assert {agree(mutant) for mutant in mutants(text, random.Random(4), 120)} == {True, False}


@pytest.mark.parametrize(
    "text",
    CORNERS.split("~"),
)
def test_corners_of_the_grammar_follow_clingo(text):
    agree(text)


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("-1", -1),
        ("-f(X)", Fn("-f", (Var("X"),))),
        ("-f(1;2)", Op(";", (Fn("-f", (1,)), Fn("-f", (2,))))),
        ("-2**2", Op("**", (-2, 2))),
        ("1-2-3", Op("-", (Op("-", (1, 2)), 3))),
    ],
)
def test_terms_have_the_documented_form(text, term):
    assert parse(f"#show {text}.").statements == (asp.ShowTerm(term),)


def test_comments_and_empty_lines_keep_their_places():
    text = "%* one\ntwo *%\n\n\np(1). % why\np(2).\n\np(3).\na :- % inner\n\n b.\n%% end\n"
    printed = "% one\n% two\n\np(1).  % why\np(2).\n\np(3).\n% inner\na :- b.\n%% end\n"
    assert show(parse(text)) == printed


def test_statements_know_their_text():
    spans = [node.span.text for node in parse("p(1). p(2). a :- b. #minimize{1:a}.").statements]
    assert spans == ["p(1). p(2).", "a :- b.", "1:a"]


def test_a_fact_that_mentions_a_constant_is_a_rule():
    assert parse("p(1). p(n). p(m).", "n=2").statements == (
        asp.Facts("p", ((1,),)),
        asp.Rule(asp.Literal(Fn("p", (Fn("n"),)))),
        asp.Facts("p", ((Fn("m"),),)),
        asp.Const("n", 2, override=True),
    )


def test_included_files_follow_the_file_that_includes_them(tmp_path):
    (tmp_path / "b.lp").write_text("b.")
    program = read([Source("a.lp", '#include "b.lp". a.', str(tmp_path / "a.lp"))])
    assert show(program) == "a.\n\nb.\n"


def test_terms_may_be_thousands_deep():
    text = f"p({'f(-(' * 5000}X{'))' * 5000}) :- q(X)."
    assert parse(show(parse(text))) == parse(text)


@pytest.mark.parametrize(
    ("text", "words", "column"),
    [
        ("#script (python) #end.", "scripts", 1),
        ("#show @f(1).", "@-call", 7),
        ("a :- &sum { 1 } > 2.", "theory atoms", 6),
        ("#program step(t).", "part step", 1),
        ("p(2147483648).", "32 bits", 3),
        ("#const a = 1. #const a = 2.", "redefinition", 15),
        ("#const a = -a.", "cyclic", 1),
        ("a :- b c.", "unexpected 'c'", 8),
        ("a :- b", "ends inside", 7),
    ],
)
def test_refusals_name_the_construct_and_its_place(text, words, column):
    with pytest.raises(InputError, match=words) as caught:
        parse(text)
    assert caught.value.span.column == column


@pytest.mark.parametrize("engine", ["native", "clingo"])
@pytest.mark.parametrize(
    ("text", "constants", "atoms"),
    [
        ("#!/usr/bin/env clingo\nb. a :- not b.", {}, {"b"}),
        ('p(0o10, 0o0, -0o100, "0o10", a0o10).', {}, {'p(8,0,-64,"0o10",a0o10)'}),
        ("p(n).", {"n": "0o10"}, {"p(8)"}),
        ("p(n).", {"n": "n"}, {"p(n)"}),
        ("#const n=1. p(n).", {"n": "n"}, {"p(n)"}),
        ("#const n=n. p(n).", {}, {"p(n)"}),
        ("#const n=n. p(n).", {"n": 1}, {"p(1)"}),
        ("#const m=n. p(n,m).", {"n": "n"}, {"p(n,n)"}),
    ],
)
def test_rare_spellings_mean_what_they_do_in_clingo(text, constants, atoms, engine):
    program = fclp.parse(text, constants=constants)
    assert program.format == "asp"
    for each in (program, *(fclp.parse(fclp.convert(program, to), to) for to in ("asp", "dusa"))):
        assert [set(found.atoms) for found in fclp.solve(each, engine=engine)] == [atoms]
