"""What a program can name: functions, classes, their arguments, and the command's flags."""

import argparse
import inspect
import io
from contextlib import redirect_stdout
from unittest import mock

import ehlcore
from ehlcore._cli import main


def _parameters(call):
    """Each as [name, kind, the default's text or None]."""
    try:
        parameters = inspect.signature(call).parameters.values()
    except ValueError:
        return []
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in parameters
        if not p.name.startswith("_")
    ]


def names():
    """By dotted name: the parameters of what can be called, and None for anything else."""
    found = {}
    for name in ehlcore.__all__:
        value = getattr(ehlcore, name)
        found[name] = _parameters(value) if callable(value) else None
        if not inspect.isclass(value):
            continue
        members = {*dir(value), *getattr(value, "__dataclass_fields__", ())} - {*dir(Exception)}
        for member in sorted(members):
            if not member.startswith("_") or member in ("__call__", "__add__"):
                attribute = getattr(value, member, None)
                is_method = inspect.isroutine(attribute) and hasattr(attribute, "__name__")
                found[f"{name}.{member}"] = _parameters(attribute) if is_method else None
    return found


def flags():
    """By command and flag: how many words it takes, of what type, and from what choices."""
    found = {}
    add_argument = argparse.ArgumentParser.add_argument
    add_group = argparse.ArgumentParser.add_argument_group

    def noting(add, command):
        def added(*names, **options):
            action = add(*names, **options)
            found[f"{command} {names[-1]}"] = {
                "words": action.nargs,
                "type": getattr(action.type, "__name__", "str"),
                "choices": action.choices and sorted(action.choices),
            }
            return action

        return added

    def argument(parser, *names, **options):
        return noting(add_argument.__get__(parser), parser.prog)(*names, **options)

    def group(parser, *title, **options):
        made = add_group(parser, *title, **options)
        made.add_argument = noting(made.add_argument, parser.prog)
        return made

    spies = {"add_argument": argument, "add_argument_group": group}
    with mock.patch.multiple(argparse.ArgumentParser, **spies), redirect_stdout(io.StringIO()):
        main(["example"])
    return found
