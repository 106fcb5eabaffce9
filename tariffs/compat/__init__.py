"""Keep every released module, class and function importable under its old name.

`moves.txt` says where each one is now. `install()` adds an import hook that consults it.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

_TABLE = Path(__file__).with_name("moves.txt").read_text(encoding="utf-8").splitlines()
MOVES: dict[str, str] = dict(line.split() for line in _TABLE if line and line[0] != "#")

# The modules that still exist but have lost a name or a submodule.
_SOURCES = {
    old.partition(":")[0] if ":" in old else old.rpartition(".")[0] for old in MOVES
} - MOVES.keys()

# The values that a program has replaced through an old path, by old module and name.
_overridden: dict[tuple[str, str], object] = {}


class ForwardingModule(ModuleType):
    """A module that looks for a missing attribute in the place it has moved to."""

    def __getattr__(self, name: str) -> Any:
        if (submodule := f"{self.__name__}.{name}") in MOVES:
            return import_module(submodule)
        if (home := self._home_of(name)) is None:
            raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
        return getattr(*home)

    def __setattr__(self, name: str, value: object) -> None:
        """Set a moved attribute in its new place, where the code that uses it will see it."""
        if home := self._home_of(name):
            _overridden.setdefault((self.__name__, name), getattr(*home, None))
            setattr(*home, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        """Undo `__setattr__()`. Patching tools restore an inherited attribute by deleting it."""
        if (home := self._home_of(name)) and (self.__name__, name) in _overridden:
            setattr(*home, _overridden.pop((self.__name__, name)))
        else:
            super().__delattr__(name)

    def _home_of(self, name: str) -> tuple[ModuleType, str] | None:
        """Return the module that now holds an attribute and its name there, if it has moved."""
        own = self.__name__
        if name.startswith("__") or f"{own}.{name}" in MOVES:
            return None
        if new := MOVES.get(f"{own}:{name}"):
            module, _, name = new.partition(":")
            return import_module(module), name
        return (import_module(MOVES[own]), name) if own in MOVES else None


class _MovedModuleLoader(Loader):
    """A loader that creates a forwarding module for one that no longer has a file."""

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return ForwardingModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        target, prefix = import_module(MOVES[module.__name__]), f"{module.__name__}:"
        names = [name for name in vars(target) if not name.startswith("_")]
        renamed = [old.removeprefix(prefix) for old in MOVES if old.startswith(prefix)]
        # For `from old import *`.
        vars(module)["__all__"] = [*getattr(target, "__all__", names), *renamed]


class _ForwardingSourceLoader(SourceFileLoader):
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return ForwardingModule(spec.name)


class _Finder(MetaPathFinder):
    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if fullname in MOVES:
            is_package = any(old.startswith(f"{fullname}.") for old in MOVES)
            return ModuleSpec(fullname, _MovedModuleLoader(), is_package=is_package)
        spec = PathFinder.find_spec(fullname, path) if fullname in _SOURCES else None
        if spec and spec.origin:
            spec.loader = _ForwardingSourceLoader(fullname, spec.origin)
        return spec


def install() -> None:
    """Add the import hook. Importing either package does this."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
