"""Reads and writes the small part of TOML that an experiment uses."""

import json
import numbers
import os
import tomllib
from collections.abc import Mapping
from typing import Any

from ._program import InputError


def read(content: bytes, name: str) -> dict[str, Any]:
    try:
        text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        text = content.decode("cp1252", "replace")
    try:
        return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{name}: not valid TOML: {error}") from None


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def key_text(key: Any) -> str:
    """A key such as "convergence.y" stands for a key in a table, as it does in a file."""
    return ".".join(part if part.isascii() and part.replace("-", "_").isidentifier() else quoted(part)
                    for part in str(key).split("."))


def value_text(value: Any, key: str) -> str:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, numbers.Real):
        return repr(int(value) if isinstance(value, numbers.Integral) else float(value))
    if isinstance(value, (str, os.PathLike)):
        return quoted(os.fsdecode(value))
    if isinstance(value, Mapping):
        return "{ " + ", ".join(entries(value)) + " }"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(value_text(entry, key) for entry in value) + "]"
    raise InputError(f"{key}: must be a number, a text, a list or a dict, and not a {type(value).__name__}")


def entries(table: Mapping[str, Any]) -> list[str]:
    return [f"{key_text(key)} = {value_text(value, key)}"
            for key, value in table.items() if value is not None]


def flattened(table: Mapping[str, Any]) -> dict[str, Any]:
    """With dotted keys in place of inner tables."""
    flat: dict[str, Any] = {}
    for key, value in table.items():
        inner = flattened(value) if isinstance(value, Mapping) else None
        flat |= {key: value} if inner is None else {f"{key}.{name}": entry for name, entry in inner.items()}
    return flat
