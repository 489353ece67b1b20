"""An ASP instance as facts that fit an encoding which is a finite-choice program already.

The two together have the models that clingo finds for the encoding's source and the instance.
The instance's own rules read nothing that the encoding derives, so by the splitting theorem they
can be evaluated first, provided that they have exactly one model.
"""

from fclp.asp import syntax as asp
from fclp.choice import syntax as fc
from fclp.translate.instance.checks import admit, refuse_complements
from fclp.translate.instance.evaluation import Evaluate, Values, to_facts
from fclp.translate.instance.forms import Forms
from fclp.translate.instance.writing import tables, written


def fit(
    instance: asp.Program, encoding: fc.Program, evaluate: Evaluate, values: Values
) -> fc.Program:
    """The facts, with their annotations and the lines that they add to the library's tables.

    >>> show(fit(asp_program("colour(2,blue)."), choice_program("colour 1 is red."), None, None))
    colour 2 is blue.
    """
    forms = Forms(encoding)
    givers = admit(instance, forms)
    body = to_facts(instance, forms, evaluate, values)
    refuse_complements(body, givers, forms)
    statements = [*written(body, forms), *tables(body, encoding, forms)]
    return fc.Program((*forms.annotations(givers), *statements))
