"""Fails if source files import each other in a circle, or a layer imports from a later one.

An import counts against the file that defines the name, however many re-exports lie between.
Unit tests and comments do not count. Run it from the root of the project.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

# The table of layers in docs/architecture.md, in its order.
LAYERS = [
    *("error", "sealed", "random", "abandon", "space", "graph", "index", "oracle", "problem"),
    *("exact", "matching", "assignment", "blocks", "study", "routes", "approx", "intersection"),
    *("matcher", "generate", "testkit", "data", "io", "job", "cli"),
]

Name = tuple[str, ...]
Imports = dict[Path, set[Path]]


def code_of(file: Path) -> str:
    text = file.read_text().split("#[cfg(test)]\nmod tests {")[0]
    return re.sub(r"(?m)^\s*//.*|\(in [\w:]+\)", "", text)


def expand(tree: str) -> Iterator[tuple[Name, str]]:
    """Each path in the tree of a `use`, with the name that it gets."""
    prefixes: list[Name] = [()]
    for path, alias, end in re.findall(r"([\w:*]*)(?:\s+as\s+(\w+))?\s*([{},]|$)", tree.strip()):
        name = prefixes[-1] + tuple(part for part in path.split("::") if part)
        if end == "{":
            prefixes.append(name)
            continue
        if path:
            name = name[:-1] if name[-1] == "self" else name
            yield name, alias or name[-1]
        if end == "}":
            prefixes.pop()


class Crate:
    """The modules under one `src`, and the names that each brings into scope."""

    def __init__(self, source: Path) -> None:
        self.files: dict[Name, Path] = {}
        for file in sorted(source.rglob("*.rs")):
            parts = file.relative_to(source).with_suffix("").parts
            if parts[-1] not in ("main", "tests") and "tests" not in parts:
                self.files[parts[:-1] if parts[-1] in ("mod", "lib") else parts] = file
        self.paths: dict[Name, list[Name]] = {}
        self.scopes: dict[Name, dict[str, Name]] = {}
        for module, file in self.files.items():
            use = re.compile(r"(?m)^\s*(?:pub(?:\([^)]*\))? )?use ([^;]+);")
            code = code_of(file)
            used = [item for tree in use.findall(code) for item in expand(tree)]
            inline = re.findall(r"(?<![\w:])\w+(?:::\w+)+", use.sub("", code))
            self.scopes[module] = {alias: path for path, alias in used}
            self.paths[module] = [path for path, _ in used]
            self.paths[module] += [tuple(path.split("::")) for path in inline]

    def definer(self, module: Name, path: Name) -> Name:
        """The module that defines what `path` means in `module`."""
        followed = set()
        while path:
            first, path = path[0], path[1:]
            if first == "crate":
                module = ()
            elif first == "super":
                module = module[:-1]
            elif (*module, first) in self.files and (path or first not in self.scopes[module]):
                module = (*module, first)
            elif first in self.scopes[module] and (module, first) not in followed:
                followed.add((module, first))
                path = self.scopes[module][first] + path
            elif (*module, first) in self.files:
                module = (*module, first)
            elif first != "self":
                break
        return module

    def imports(self) -> Imports:
        return {
            file: {self.files[self.definer(module, path)] for path in self.paths[module]} - {file}
            for module, file in self.files.items()
        }


def python_imports(package: Path) -> Imports:
    pattern = re.compile(rf"(?m)^\s*from (?:\.|{package.name}\.)(\w+) import")
    return {
        file: {package / f"{name}.py" for name in pattern.findall(file.read_text())}
        for file in sorted(package.glob("*.py"))
    }


def circles(imports: Imports) -> Iterator[str]:
    left = {file: sorted(used) for file, used in imports.items()}
    while True:
        try:
            TopologicalSorter(left).prepare()
            return
        except CycleError as error:
            circle = error.args[1][::-1]
            left[circle[-2]].remove(circle[-1])
            yield "a circle: " + " -> ".join(map(str, circle))


def upward_imports(imports: Imports) -> Iterator[str]:
    def layer(file: Path) -> int:
        name = Path(file.parts[1]).stem
        return len(LAYERS) if name == "lib" else LAYERS.index(name)

    for file, used in imports.items():
        for other in sorted(used):
            if layer(other) > layer(file):
                yield f"a later layer: {file} imports {other}"


def guesses_in_plans(imports: Imports) -> Iterator[str]:
    """Whatever follows a plan must read a stored certificate's input alike in every release."""
    followers = ("data/plan", "data/dataset", "data/build", "data/solve", "io/formats", "legacy")
    for file, used in imports.items():
        if any(f"/{folder}/" in file.as_posix() for folder in followers):
            yield from (f"a guess: {file} imports {it}" for it in sorted(used) if "infer" in it.parts)


def circles_of_folders(imports: Imports) -> Iterator[str]:
    """A method ties a file to every file that uses its type, which no import shows. So the folders of
    `data` and `io` must have no circle either."""
    folders: Imports = {}
    for file, used in imports.items():
        if file.parts[1] in ("data", "io") and file.parts[2] != "mod.rs":
            own = Path(*file.parts[:3])
            folders.setdefault(own, set()).update({Path(*it.parts[:3]) for it in used} - {own})
    return circles(folders)


def main() -> int:
    library = Crate(Path("src")).imports()
    faults = [
        *upward_imports(library),
        *circles(library),
        *circles_of_folders(library),
        *guesses_in_plans(library),
        *circles(Crate(Path("python/src")).imports()),
        *circles(python_imports(Path("python/metric_matching"))),
    ]
    for fault in faults:
        print(fault)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
