"""Digests of what a job depends on, as Snakemake sees neither imported code nor an older file."""

import hashlib
import re
import sys
from functools import cache
from importlib import metadata
from pathlib import Path

_SOURCES = Path(__file__).parents[2]
_IMPORT = re.compile(r"^ *(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w.]+))", re.MULTILINE)
_DISTRIBUTIONS = {"sklearn": "scikit-learn", "yaml": "pyyaml"}
MAX_BYTES_READ = 50_000_000


@cache
def fingerprint(*modules: str, unused: tuple[str, ...] = ()) -> str:
    """Changes with these modules, with all that they import, and with those libraries' versions.

    A package stands for every file in it. `unused` modules are imported, but never on this path.
    """
    files = {file for module in modules for file in _files_of(module)}
    libraries: set[str] = set()
    pending = list(files)
    while pending:
        for name, file in _own_imports(pending.pop()).items():
            if file is None:
                libraries.add(name.partition(".")[0])
            elif name not in unused and file not in files:
                files.add(file)
                pending.append(file)
    versions = [
        _version(name) for name in sorted(libraries - {"burstbench", *sys.stdlib_module_names})
    ]
    return _digest(" ".join([*(_content(file) for file in sorted(files)), *versions]).encode())


def file_digest(path: str | Path) -> str:
    """Changes with the content of a file or folder. A large file goes by its size and date."""
    path = Path(path)
    if path.is_dir():
        files = [file for file in sorted(path.rglob("*")) if _counts(file.relative_to(path))]
        parts = [(file.name, file_digest(file)) for file in files if file.is_file()]
        return _digest(repr(parts).encode())
    status = path.stat()
    if status.st_size > MAX_BYTES_READ:
        return f"{status.st_size}-{status.st_mtime_ns}"
    return _digest(path.read_bytes())


def with_local_imports(script: Path) -> list[Path]:
    """A user's script, and the Python files beside it that it imports, however indirectly."""
    files = [script]
    for file in files:
        for name in _imports(file):
            if (found := _file_of(name, script.parent)) and found not in files:
                files.append(found)
    return files


def _counts(file: Path) -> bool:
    return not any(part.startswith(".") or part == "__pycache__" for part in file.parts)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


_content = cache(file_digest)


def _files_of(module: str) -> list[Path]:
    path = _SOURCES.joinpath(*module.split("."))
    if not path.is_dir():
        return [path.with_suffix(".py")]
    return [file for file in path.rglob("*") if file.is_file() and _counts(file.relative_to(path))]


def _file_of(name: str, root: Path) -> Path | None:
    stem = name.strip(".").replace(".", "/")
    return next(filter(Path.is_file, (root / f"{stem}.py", root / stem / "__init__.py")), None)


@cache
def _own_imports(file: Path) -> dict[str, Path | None]:
    return {
        name: _file_of(name, _SOURCES) if name.startswith("burstbench") else None
        for name in _imports(file)
    }


def _imports(file: Path) -> list[str]:
    """The dotted names that a file imports. Parsing it would take ten times as long."""
    if file.suffix != ".py":
        return []
    names = []
    for package, members, module in _IMPORT.findall(file.read_text("utf-8", "replace")):
        names += [package or module, *(f"{package}.{m}" for m in re.findall(r"\w+", members))]
    return names


@cache
def _version(library: str) -> str:
    try:
        return metadata.version(_DISTRIBUTIONS.get(library, library))
    except metadata.PackageNotFoundError:
        return ""
