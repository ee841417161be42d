"""The public names, arguments and flags of the installed trollsign, as plain data.

To record a release, run this file and keep what it prints in tests/compatibility/released.
"""

import importlib.util
import inspect
import json

MODULES = [
    "trollsign",
    *(
        f"trollsign.{name}"
        for name in (
            *("baselines", "datasets", "evaluation", "graph", "io", "measures", "metrics"),
            *("models", "plot", "report", "sklearn", "spark", "cli", "exceptions", "labelling"),
            "workflows",
        )
    ),
]


def _is_ours(value):
    return getattr(value, "__module__", "").startswith("trollsign")


def _members(owner):
    """The public attributes that a class gets from trollsign, not from another library."""
    names = {name for base in owner.__mro__ if _is_ours(base) for name in vars(base)}
    return sorted(name for name in names if not name.startswith("_"))


def public_objects(modules=MODULES):
    """Each public object and class member, by its dotted name."""
    found = {}
    for path in modules:
        module = importlib.import_module(path)
        for name in module.__all__:
            found[f"{path}.{name}"] = value = getattr(module, name)
            for member in _members(value) if inspect.isclass(value) else []:
                found[f"{path}.{name}.{member}"] = getattr(value, member)
    return found


def arguments(value):
    """Each argument as [name, kind, default], or None for what is not called."""
    if not callable(value) or (inspect.isclass(value) and issubclass(value, BaseException)):
        return None
    return [
        [name, given.kind.name, None if given.default is given.empty else repr(given.default)]
        for name, given in inspect.signature(value).parameters.items()
    ]


def flags():
    """For each command, every spelling of its options with the choices that it takes."""
    from trollsign.cli import _commands

    return {
        name: {
            spelling: sorted(getattr(option.type, "choices", []))
            for option in command.params
            for spelling in option.opts + option.secondary_opts
        }
        for name, command in _commands.commands.items()
    }


if __name__ == "__main__":
    present = [path for path in MODULES if importlib.util.find_spec(path)]
    names = {name: arguments(value) for name, value in public_objects(present).items()}
    lines = [f"{json.dumps(name)}: {json.dumps(value)}" for name, value in names.items()]
    print('{"names": {\n' + ",\n".join(lines) + '\n},\n"flags": ' + json.dumps(flags()) + "}")
