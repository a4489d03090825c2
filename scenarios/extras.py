"""Imports of the packages that come only with an extra."""

from importlib import import_module
from typing import Any

from mechanisms.errors import InputError


def install_command(extra: str) -> str:
    return f'in the Fairsite checkout, run: python -m pip install ".[{extra}]"'


def require(module: str, extra: str, purpose: str) -> Any:
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{purpose} needs {module.partition('.')[0]}, which comes with fairsite[{extra}]. "
            f"To install it, {install_command(extra)}"
        ) from None
