"""The public surface: Python names, commands and routes, each with its parameters; and what would break a caller.

A surface maps each name to a description, which may have:

    parameters   for each: whether it is required, and any default, choices and limits
    positional   the parameters that can be given by position, in order
    tuple        the fields of a named tuple, which callers may unpack
    bases        the public and built-in classes that an error is caught as
"""

import dataclasses
import inspect
import typing
from enum import Enum
from functools import cached_property

import typer.main

import trustgraph
from trustgraph.cli.app import app

LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems")
UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems")


def of_python():
    surface = {}
    for name in trustgraph.__all__:
        value = getattr(trustgraph, name)
        if not inspect.isclass(value):
            surface[name] = describe_call(value)
        elif issubclass(value, Exception):
            bases = [base for base in value.__mro__ if _is_exported(base) or base.__module__ == "builtins"]
            surface[name] = {"bases": [base.__name__ for base in bases]}
        else:
            surface |= _class(name, value)
            surface[name] |= describe_call(value)
    return surface


def _class(path, cls, outer=()):
    """A class that is not exported is named by the attribute or method that gives it, so it is free to be renamed."""
    surface = {path: {"tuple": list(cls._fields)} if hasattr(cls, "_fields") else {}}
    for name, (description, annotation) in _members(cls).items():
        surface[f"{path}.{name}"] = description
        for inner in _classes_in(annotation):
            if not _is_exported(inner) and inner not in outer:
                surface |= _class(f"{path}.{name}.*", inner, (*outer, inner))
    return surface


def _members(cls):
    members = {}
    for base in filter(_is_ours, reversed(cls.__mro__)):
        for name, member in vars(base).items():
            if isinstance(member, property | cached_property):
                getter = member.fget if isinstance(member, property) else member.func
                members[name] = {}, getter.__annotations__.get("return")
            elif inspect.isfunction(member) or isinstance(member, classmethod | staticmethod):
                method = getattr(cls, name)
                members[name] = describe_call(method), method.__annotations__.get("return")
        members |= {name: ({}, annotation) for name, annotation in inspect.get_annotations(base).items()}
    return {name: each for name, each in members.items() if not name.startswith("_") or name == "__enter__"}


def _classes_in(annotation):
    if inspect.isclass(annotation) and _is_ours(annotation):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _classes_in(argument)


def _is_ours(cls):
    return cls.__module__.startswith("trustgraph.")


def _is_exported(cls):
    return cls.__name__ in trustgraph.__all__


def describe_call(function):
    parameters, positional = {}, []
    for each in inspect.signature(function).parameters.values():
        if each.kind is each.VAR_POSITIONAL:
            positional.append("*")
        # Spelling out `**options` breaks nobody. The recorded questions check the keywords that it takes.
        elif each.kind is not each.VAR_KEYWORD and each.name != "self":
            parameters[each.name] = {"required": each.default is each.empty}
            if each.default is not each.empty:
                parameters[each.name]["default"] = _default(each.default)
            if each.kind is not each.KEYWORD_ONLY:
                positional.append(each.name)
    return {"parameters": parameters, "positional": positional}


def _default(value):
    if isinstance(value, tuple | list):
        return list(map(_default, value))
    if dataclasses.is_dataclass(value) or callable(value):
        return "<object>"
    return value if isinstance(value, str | int | float | None) else repr(value)


def of_commands(command=None, name="trustgraph"):
    command = command or typer.main.get_command(app)
    parameters, arguments = {}, 0
    for each in command.params:
        default = each.default.value if isinstance(each.default, Enum) else each.default
        description = {"required": each.required, "default": _default(default)}
        description |= {"repeats": True} if each.multiple or each.nargs == -1 else {}
        description |= {"choices": [c.value for c in type(each.default)]} if isinstance(each.default, Enum) else {}
        if each.param_type_name == "argument":
            arguments += 1
            parameters[f"argument {arguments}"] = description
        else:
            parameters |= dict.fromkeys(each.opts + each.secondary_opts, description | {"is_flag": each.is_flag})
    surface = {name: {"parameters": parameters}}
    for word, child in getattr(command, "commands", {}).items():
        surface |= of_commands(child, f"{name} {word}")
    return surface


def of_routes(openapi):
    surface = {}
    for path, operations in openapi["paths"].items():
        for method, operation in operations.items():
            parameters = {
                f"{each['name']} in {each['in']}": _field(each["schema"], each["required"])
                for each in operation.get("parameters", [])
            }
            if "requestBody" in operation:
                reference = operation["requestBody"]["content"]["application/json"]["schema"]["$ref"]
                body = openapi["components"]["schemas"][reference.rpartition("/")[2]]
                for name, schema in body["properties"].items():
                    parameters[f"{name} in body"] = _field(schema, name in body.get("required", []))
            surface[f"{method.upper()} {path}"] = {"parameters": parameters}
    return surface


def _field(schema, required):
    # An optional field is a choice between its own schema and null.
    schema = schema | schema.get("anyOf", [{}])[0]
    kept = {key: schema[key] for key in ("default", *LOWER_LIMITS, *UPPER_LIMITS) if key in schema}
    choices = schema.get("items", schema).get("enum")
    return {"required": required, **kept} | ({"choices": choices} if choices else {})


def breaks(recorded, current):
    """A line for each way in which a caller of the ``recorded`` surface could fail on the ``current`` one."""
    for name, old in recorded.items():
        if name in current:
            yield from (f"{name}: {problem}" for problem in _entry_breaks(old, current[name]))
        else:
            yield f"{name} is gone"


def _entry_breaks(old, new):
    if "tuple" in old and old["tuple"] != new.get("tuple"):
        yield f"unpacked as {old['tuple']}, and now as {new.get('tuple')}"
    if lost := set(old.get("bases", [])) - set(new.get("bases", [])):
        yield f"is no longer a {', '.join(sorted(lost))}"
    if ("parameters" in old) != ("parameters" in new):
        yield "changed between a method and an attribute"
    elif "parameters" in old:
        before, now = old.get("positional", []), new.get("positional", [])
        if now[: len(before)] != before:
            yield f"took {before} by position, and now takes {now}"
        yield from (f"{name} is gone" for name in old["parameters"] if name not in new["parameters"])
        for name, parameter in new["parameters"].items():
            yield from (f"{name} {each}" for each in _parameter_breaks(old["parameters"].get(name), parameter))


def _parameter_breaks(old, new):
    if new["required"] and not (old and old["required"]):
        yield "is now required"
    if old is None:
        return
    for key in ("is_flag", "repeats") if old["required"] else ("is_flag", "repeats", "default"):
        if key in old and old[key] != new.get(key):
            yield f"had {key} {old[key]!r}, and has {new.get(key)!r}"
    if "choices" in new and (lost := [each for each in old.get("choices", []) if each not in new["choices"]]):
        yield f"no longer takes {lost}"
    for key in new.keys() & {*LOWER_LIMITS, *UPPER_LIMITS}:
        if key not in old or (new[key] > old[key] if key in LOWER_LIMITS else new[key] < old[key]):
            yield f"had {key} {old.get(key)}, and has {new[key]}"
