import doctest
import inspect
import pkgutil

import pytest

from tests.support.surface import python_names

FUNCTIONS = [
    value
    for name in sorted(python_names())
    if "(" not in name and name.rpartition(".")[0].islower() and inspect.isfunction(value := pkgutil.resolve_name(name))
]


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_public_function_describes_each_parameter_and_its_examples_are_right(function):
    text = inspect.getdoc(function)
    assert [name for name in inspect.signature(function).parameters if f"\n    {name}: " not in text] == []
    assert "\nReturns:\n" in text
    examples = doctest.DocTestParser().get_doctest(text, dict(function.__globals__), function.__name__, None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0
