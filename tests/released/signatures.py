"""Describes what modules offer: signatures.py MODULE... prints it as JSON."""

import importlib
import inspect
import json
import sys


def parameters_of(thing):
    if not inspect.isfunction(thing):
        return [[name] for name in getattr(thing, "_fields", ())]
    parameters = inspect.signature(thing).parameters.values()
    return [[one.name, one.kind.name, repr(one.default)] for one in parameters]


def signatures(module_name):
    """The parameters of each public function and method, and the fields of each named tuple."""
    module, found = importlib.import_module(module_name), {}
    for name in module.__all__:
        thing = getattr(module, name)
        found[name] = parameters_of(thing)
        if inspect.isclass(thing):
            for member, value in vars(thing).items():
                if member == "__init__" or not member.startswith("_"):
                    found[f"{name}.{member}"] = parameters_of(value)
    return found


if __name__ == "__main__":
    print(json.dumps({name: signatures(name) for name in sys.argv[1:]}))
