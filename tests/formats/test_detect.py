import pytest

from fclp.errors import InputError, Source
from fclp.formats.detect import detect, signs
from fclp.notes import Note
from tests.cases import cases


@pytest.mark.parametrize(
    ("name", "text", "format"),
    [
        ("x", "edge 1 2.", "dusa"),
        ("x", "# 50% of {it}; really\na.", "dusa"),
        ("x", "asp 1 0 0.\n", "dusa"),
        ("x", "#forbid a.", "dusa"),
        ("x", 'p("a b").', "asp"),
        ("x", "% colour is red\na :- not b.", "asp"),
        ("x", "%* it\nis so *% a.", "asp"),
        ("x", "1\n{ a } 1.", "asp"),
        ("x", "asp 1 0 0 incremental\n0\n", "aspif"),
        ("x", "0\n0\nB+\n0\nB-\n0\n1\n", "smodels"),
        ("x.dusa", "a. b :- a.", "dusa"),
        ("X.DUSA", "", "dusa"),
        ("x.dusa", "p :- not q.", "dusa"),
        ("x.dusa", "% a wrong comment\np 1.", "dusa"),
        ("x.lp", "a\nb.", "asp"),
        ("x.lp", "# a wrong comment\np(1,2).", "asp"),
        ("x.aspif", "junk", "aspif"),
    ],
)
def test_content_decides_and_the_extension_breaks_ties(name, text, format):
    assert detect([Source(name, text)]) == format


@pytest.mark.parametrize("format", ["dusa", "asp", "aspif", "smodels"])
def test_no_valid_case_shows_a_sign_of_another_format(format):
    shown = {s for case in cases(format, "models") for s in signs(case.values[0]["program"])}
    assert shown == {format}


def test_overruling_the_extension_is_noted():
    with pytest.warns(Note, match="x.lp is read as dusa"):
        assert detect([Source("x.lp", "a is 1.")]) == "dusa"


def test_a_file_that_fits_both_follows_the_others():
    assert detect([Source("a", "go."), Source("b", "p 1 :- go.")]) == "dusa"


def test_files_of_two_formats_are_refused():
    with pytest.raises(InputError, match="b is asp, but a is dusa"):
        detect([Source("a", "p 1."), Source("b", "q(1,2).")])
