import subprocess
import sys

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


SMALL_STACK = """if True:
    import sys, threading
    from fclp.errors import InputError, Source
    from fclp.formats import json_facts

    def work():
        for depth in (1_000, 9_000, 10_000, 10_001, 100_000):
            term = '{"name":"s","args":[' * depth + '{"name":"z"}' + "]}" * depth
            fact = '{"name":"p","args":[' + term + "]}"
            for read, text in (json_facts.read_one, fact), (json_facts.read_list, f"[{fact}]"):
                try:
                    (facts,) = read(Source("f", text)).statements
                    print(json_facts.write_rows(facts.rows) == f"[[{term}]]")
                except InputError as error:
                    print(error.message)

    sys.setrecursionlimit(10**6)  # A host may have done so.
    threading.stack_size(2 * 2**20)
    threading.Thread(target=work).start()
"""


def test_facts_are_read_up_to_the_limit_of_nesting_on_a_small_stack():
    line = [sys.executable, "-c", SMALL_STACK]
    done = subprocess.run(line, capture_output=True, text=True, timeout=120, check=True)
    assert done.stdout.splitlines() == ["True"] * 6 + ["this fact is nested too deeply"] * 4
