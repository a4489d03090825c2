"""Running users' Python files: scenario scripts, rules and behaviours."""

from __future__ import annotations

import runpy
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mechanisms.errors import InputError, unknown


def names_in(path: Path) -> dict[str, Any]:
    """Run a file and return what it defines. It may import the modules that lie beside it."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file.")
    folder = str(path.resolve().parent)
    sys.path.append(folder)
    try:
        return runpy.run_path(str(path), run_name=f"fairsite_script_{path.stem}")
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        line = lines[-1] if lines else getattr(error, "lineno", None)
        where = f"{path}, line {line}" if line else str(path)
        raise InputError(f"{where}: {type(error).__name__}: {error}") from error
    finally:
        sys.path.remove(folder)


def file_of(reference: object) -> Path | None:
    """The file in a reference of the form FILE.py:NAME, if it is one."""
    if not isinstance(reference, str):
        return None
    if reference.endswith(".py"):
        raise InputError(f"{reference}: name the function too, as in {reference}:NAME.")
    file, _, _ = reference.rpartition(":")
    return Path(file) if file.endswith(".py") else None


def function_at(reference: str, folder: Path) -> Callable[..., Any]:
    """The function that FILE.py:NAME refers to."""
    file, _, name = reference.rpartition(":")
    functions = {key: value for key, value in names_in(folder / file).items() if callable(value)}
    if name not in functions:
        raise InputError(f"{file}: {unknown('function', name, functions)}")
    function: Callable[..., Any] = functions[name]
    return function
