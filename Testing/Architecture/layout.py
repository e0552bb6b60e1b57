"""The rules of the layout that no compiler sees. Each function takes a source tree, and returns its faults."""

import json
import re
import subprocess
from collections import defaultdict
from pathlib import Path

SOURCES = (".h", ".hxx", ".cxx")
WITHOUT_ITK = ("Core", "Solvers", "Regularizers", "Planning")


def list_sources(root: Path, *patterns: str) -> list[Path]:
    folders = (folder for pattern in patterns for folder in root.glob(pattern))
    return sorted(path for folder in folders for path in folder.rglob("*") if path.suffix in SOURCES)


def list_linked_sources(root: Path) -> list[Path]:
    """Those that can meet in one program."""
    return list_sources(
        root, "Modules/*/include", "Modules/*/src", "Applications/Commands", "Applications/Support", "Wrapping/src"
    )


def find_twice_defined(root: Path) -> list[str]:
    """Types, functions and inline variables that two files define under one name.

    A linker takes one of the two for both without a word, and which one depends on the order of the libraries and on
    what was inlined.
    """
    # The stand-ins for formats are compiled only where the real ones are not.
    files = [str(path) for path in list_linked_sources(root) if not path.name.startswith("hotvLeftOut")]
    call = ["ctags", "--output-format=json", "--language-force=c++", "--kinds-c++=cfgsuv", "--fields=+S", "-o-", *files]
    places: dict[str, set[str]] = defaultdict(set)
    for line in subprocess.run(call, capture_output=True, text=True, check=True).stdout.splitlines():
        tag = json.loads(line)
        name = f"{tag.get('scope', '')}::{tag['name']}"
        is_local = "__anon" in name or tag.get("scopeKind") == "function"
        is_instance = re.match(r"/\^(extern )?template class", tag["pattern"])
        if (
            not is_local
            and not is_instance
            and (tag["kind"] in ("class", "struct", "enum", "union") or not tag.get("file"))
        ):
            types = re.sub(r"(?<=[\w&*>] )\w+(?= ?[,)])", "", tag.get("signature", ""))
            places[name + types].add(str(Path(tag["path"]).relative_to(root)))
    return [f"{name} is defined in {' and '.join(sorted(own))}" for name, own in places.items() if len(own) > 1]


def find_misplaced_headers(root: Path) -> list[str]:
    """Headers install into one folder, so their names are unique. Those with nothing public lie in detail/."""
    faults = []
    seen: dict[str, Path] = {}
    for path in (path for path in list_linked_sources(root) if path.suffix != ".cxx"):
        name = path.relative_to(root)
        if (other := seen.setdefault(path.name, name)) != name:
            faults.append(f"{name} has the name of {other}")
        spaces = re.findall(r"^namespace (hotv\S*)", path.read_text(), re.MULTILINE)
        if path.parent.name == "include" and spaces and all(space.startswith("hotv::detail") for space in spaces):
            faults.append(f"{name} holds only detail, and belongs in detail/")
    return faults


def read_table(root: Path) -> dict[str, set[str]]:
    """The modules that each module is declared to use."""
    text = (root / "CMake" / "ModuleTable.cmake").read_text()
    table = {}
    for name, rest in re.findall(r"^hotv_declare_module\((\w+)([^)]*)\)", text, re.MULTILINE):
        uses = re.search(r"USES(.*?)(LINKS|FORMATS|INCLUDES|BRINGS|$)", rest, re.DOTALL)
        table[name] = set(uses[1].split()) if uses else set()
    return table


def find_false_dependencies(root: Path) -> list[str]:
    """The table says what the sources include, and the diagram in the manual says what the table does."""
    table = read_table(root)
    owners = {path.name: path.relative_to(root).parts[1] for path in list_sources(root, "Modules/*/include")}
    faults = [f"{path.name} is not in the table" for path in root.glob("Modules/*") if path.name not in table]
    reached: dict[str, set[str]] = {}
    for name, uses in table.items():
        faults += [f"{name} comes before {used}, which it uses" for used in uses - reached.keys()]
        reached[name] = {name}.union(*(reached.get(used, {used}) for used in uses))
        text = "".join(
            path.read_text() for path in list_sources(root, f"Modules/{name}/include", f"Modules/{name}/src")
        )
        included = {owners.get(header, name) for header in re.findall(r'#include "(?:\w+/)?(.*)"', text)}
        faults += [f"{name} includes {other}, which it does not declare" for other in included - reached[name]]
        faults += [f"{name} declares {other}, which it does not include" for other in uses - included]
        if name in WITHOUT_ITK and "#include <itk" in text:
            faults.append(f"{name} includes ITK")

    drawn = set(re.findall(r"^ +(\w+) --> (\w+)$", (root / "docs" / "architecture.md").read_text(), re.MULTILINE))
    declared = {(name, used) for name, uses in table.items() for used in uses}
    faults += [f"the diagram lacks {name} --> {used}" for name, used in declared - drawn]
    faults += [f"the diagram has {name} --> {used}, which is not so" for name, used in drawn - declared]
    return sorted(faults)


def find_filters_without_contract(root: Path) -> list[str]:
    """The public filters that can be made, and that no case of the contract suite names."""
    cases = "".join(path.read_text() for path in root.glob("Testing/Contract/*Cases.h"))
    headers = "".join(path.read_text() for path in root.glob("Modules/*/include/*.h"))
    names = re.findall(r"(?:HOTV_FILTER\(|^using )(\w+ImageFilter)\b", headers, re.M)
    return sorted(name for name in names if not re.search(rf"\b{name}<", cases))
