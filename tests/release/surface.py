"""Signatures, members and flags as plain data, and which changes to them would break a released program."""

import argparse
import dataclasses
import inspect
import os

import pandas as pd
from bootlab import cli

_POSITIONAL = ("positional_only", "positional_or_keyword")
_VARIADIC = ("var_positional", "var_keyword")


def _spell(default):
    if isinstance(default, list | tuple | range):
        return repr(tuple(default))
    if isinstance(default, float) and default.is_integer():
        return repr(int(default))
    return repr(default)


def signature(function):
    """Each parameter as "name kind" or "name kind default". Annotations are left out."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception with the built-in constructor
        return []
    return [
        f"{p.name} {p.kind.name.lower()}" + ("" if p.default is p.empty else f" {_spell(p.default)}")
        for p in parameters
    ]


def _parameters(spelled):
    parts = (text.split(" ", 2) for text in spelled)
    return {name: (place, kind, default) for place, (name, kind, *default) in enumerate(parts)}


def signature_breaks(recorded, current):
    old, new = _parameters(recorded), _parameters(current)
    for name, (place, kind, default) in old.items():
        if kind in _VARIADIC:
            if all(other != kind for _, other, _ in new.values()):
                yield f"*{name} is gone"
        elif name not in new:
            yield f"{name} is gone"
        else:
            new_place, new_kind, new_default = new[name]
            if new_kind not in (kind, "positional_or_keyword"):
                yield f"{name} has become {new_kind}"
            elif kind in _POSITIONAL and new_place != place:
                yield f"{name} has moved"
            if default and new_default != default:
                yield f"{name} has the default {new_default}, not {default}"
    for name, (_, kind, default) in new.items():
        if name not in old and kind not in _VARIADIC and not default:
            yield f"{name} is new and required"


def is_ours(cls):
    return cls.__module__.split(".")[0] in ("engine", "bootlab")


def members(value):
    """A frame's columns, or an object's public names with a signature for each method and None for the rest."""
    if isinstance(value, pd.DataFrame):
        return dict.fromkeys(map(str, value.columns))
    names = {name for cls in type(value).__mro__ if is_ours(cls) for name in vars(cls)}
    names |= {*getattr(value, "__dict__", ()), *getattr(value, "_fields", ())}
    if dataclasses.is_dataclass(value):
        names |= {field.name for field in dataclasses.fields(value)}
    found = {name: None for name in ("__call__", "__getitem__", "__iter__", "__len__") if hasattr(value, name)}
    for name in sorted(name for name in names if not name.startswith("_")):
        is_method = isinstance(inspect.getattr_static(type(value), name, None), classmethod | staticmethod)
        is_method |= inspect.isfunction(getattr(type(value), name, None))
        found[name] = signature(getattr(value, name)) if is_method else None
    return found


def member_breaks(recorded, value):
    present = members(value)
    for name, parameters in recorded.items():
        if name not in present and (isinstance(value, pd.DataFrame) or not hasattr(value, name)):
            yield f"{name} is gone"
        elif parameters is not None:
            if callable(method := getattr(value, name)):
                yield from (f"{name}(): {change}" for change in signature_breaks(parameters, signature(method)))
            else:
                yield f"{name} is no longer a method"


def commands(parser=None, name="bootlab"):
    """The flags and positional arguments of the command and of each subcommand."""
    parser = parser or cli._parser()
    found, positions = {name: {}}, 0
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            found[name]["subcommand"] = {"required": action.required}
            for word, child in action.choices.items():
                found |= commands(child, f"{name} {word}")
            continue
        positions += not action.option_strings
        default = parser.get_default(action.dest)
        per_core = action.dest == "workers" and default == (os.cpu_count() or 1)
        for flag in action.option_strings or [f"argument {positions}"]:
            found[name][flag] = {
                "default": "one a core" if per_core else _spell(default),
                "nargs": action.nargs,
                "choices": list(action.choices) if action.choices else None,
                "required": action.required and action.nargs != "*",
                "type": action.type.__name__ if action.type in (int, float) else None,
            }
    return found


def flag_breaks(recorded, current):
    for flag, old in recorded.items():
        if flag not in current:
            yield f"{flag} is gone"
            continue
        new = current[flag]
        for key in ("default", "nargs"):
            if new.get(key) != old.get(key):
                yield f"{flag} has {key} {new.get(key)}, not {old.get(key)}"
        if old.get("type") == "float" and new["type"] == "int":
            yield f"{flag} takes only whole numbers"
        if new.get("choices") and not (old["choices"] and set(old["choices"]) <= set(new["choices"])):
            yield f"{flag} takes only {new['choices']}"
    for flag, new in current.items():
        if new["required"] and not recorded.get(flag, {}).get("required"):
            yield f"{flag} has become required"
