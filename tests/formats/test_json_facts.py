import pytest

from fclp.choice.syntax import Facts
from fclp.errors import InputError, Source
from fclp.formats import json_facts
from fclp.terms import FALSE, TRUE, UNIT, Fn


def read(text):
    return json_facts.read_list(Source("f.json", text)).statements


def test_every_kind_of_term_is_read():
    text = """[{"name": "p", "args": [1, 2.0, "s", true, false, {"name": "f", "args": [null]}]},
               {"name": "q", "value": null}]"""
    assert read(text) == (
        Facts("p", ((1, 2, "s", TRUE, FALSE, Fn("f", (UNIT,))),)),
        Facts("q", ((UNIT,),), valued=True),
    )


@pytest.mark.parametrize(
    "term",
    ["9007199254740993", "-" + "7" * 5000, '{"name":"s","args":[' * 5000 + "0" + "]}" * 5000],
    ids=["past a double", "past Python's digit limit", "deep"],
)
def test_large_terms_are_read_and_written_exactly(term):
    (facts,) = read(f'[{{"name":"p","args":[{term}]}}]')
    assert json_facts.write_rows(facts.rows) == f"[[{term}]]"


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ('{"name": "p"}', "1:1", "must hold a JSON list"),
        ('[{"name": "p"},]', "1:16", "invalid JSON: expecting value"),
        ('[{"name": "p"}', "1:15", "expecting ',' or ']'"),
        ("[] []", "1:4", "more text"),
        ('[{"name": "p"},\n {"args": []}]', "2:2", 'needs a "name"'),
        ('[{"name": "P"}]', "1:2", "'P' is not a name"),
        ('[{"name": "p", "args": 1}]', "1:2", "must be a list"),
        ('[{"name": "p", "args": [[1]]}]', "1:2", "a list is not a term"),
        ('[{"name": "p", "value": 1.5}]', "1:2", "1.5 is not an integer"),
        ('[{"name": "p", "value": NaN}]', "1:2", "NaN is not an integer"),
        ('[{"name": "p", "value": 1e999999999}]', "1:2", "too large"),
        pytest.param("[" * 100_000, "1:2", "nested too deeply", id="too deep"),
    ],
)
def test_faults_are_located(text, place, cause):
    with pytest.raises(InputError) as caught:
        read(text)
    assert cause in caught.value.message
    assert str(caught.value.span) == f"f.json:{place}"
