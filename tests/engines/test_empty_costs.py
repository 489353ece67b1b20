import pytest

import fclp


@pytest.mark.filterwarnings("ignore::fclp.notes.Note")
@pytest.mark.parametrize("engine", ["auto", "native", "clingo"])
@pytest.mark.parametrize(
    ("text", "costs"),
    [
        ("a. #minimize { 1 : b }.", {0: 0}),
        ("a. #minimize { 1@2 : b; 3@1 : a }.", {2: 0, 1: 3}),
        ("a ; c. a :- c. c :- a. #minimize { X : b(X) }.", {0: 0}),
    ],
)
def test_a_priority_that_grounds_to_nothing_costs_0(text, costs, engine):
    assert [s.costs for s in fclp.solve(fclp.parse(text), engine=engine)] == [costs]
