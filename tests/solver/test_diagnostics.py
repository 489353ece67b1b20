from dis import get_instructions
from types import TracebackType

from fclp.choice.syntax import Conclusion, Rule
from fclp.limits.watchdog import Overrun
from fclp.solver.diagnostics import of_join
from fclp.solver.joins import RULES

# The jump back to the head of each loop has no line in some versions of Python.
JOINS = """def joins(rows):
    for row in rows:
        if row:
            if row > 1:
                yield row
    for row in rows:
        if row:
            if row > 1:
                yield row
"""


def test_an_interruption_at_the_end_of_a_loop_is_located_at_its_rule():
    namespace = {RULES: ([2, 6], [Rule(Conclusion("p")), Rule(Conclusion("q"))])}
    exec(JOINS, namespace)
    join, doing = namespace["joins"](()), []
    for step in get_instructions(join):
        if step.opname == "JUMP_BACKWARD":
            entry = TracebackType(None, join.gi_frame, step.offset, -1)
            doing.append(of_join(Overrun().with_traceback(entry)).doing)
    assert doing == sorted(doing)
    assert set(doing) == {"deriving facts of p", "deriving facts of q"}
