"""Describes what users rely on, in plain data: freeze.py records it for a release, and the tests compare it with now.

It runs where the Python package of the version in question is installed.
"""

import hashlib
import importlib
import inspect
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

hotv: Any = importlib.import_module("hotv")

# A cohort knows a study by the names, sizes and dates of its files, and a checkout keeps no dates.
STUDY_DATE = 1_000_000_000
ITK_MACROS = [
    *(f"itk{name}Macro(n,...)=void Set##n();" for name in ("Set", "SetInput", "SetString", "SetClamp")),
    *(f"itk{name}Macro(n,...)=void Get##n();" for name in ("GetConst", "GetConstReference", "GetInput", "GetString")),
    "itkBooleanMacro(n)=void n##On(); void n##Off();",
    *(f"{name}(...)=" for name in ("HOTV_FILTER", "HOTV_ABSTRACT_FILTER", "ITK_DISALLOW_COPY_AND_MOVE")),
    *(f"{name}(...)=" for name in ("itkNewMacro", "itkTypeMacro")),
    "ITKv5_CONST=",
]


def call(*words: object, program: str = "hotv") -> subprocess.CompletedProcess[str]:
    return subprocess.run([Path(sys.executable).with_name(program), *map(str, words)], capture_output=True, text=True)


def run(*words: object, program: str = "hotv") -> str:
    result = call(*words, program=program)
    if result.returncode != 0:
        raise RuntimeError(f"{program} {words}: {result.stderr}")
    return result.stdout


def refuses(command: str, flag: str, value: str | None) -> bool:
    """Whether a subcommand does not know the flag, or this choice. Its inputs do not exist, so it does no work."""
    errors = call(command, flag, *([] if value is None else [value]), "absent/a", "absent/b", "absent/c").stderr
    unexpected = errors.partition("not expected:")[2].split()
    return flag in unexpected or f'{flag}: "{value}" is not one of' in errors or "is not a subcommand" in errors


def describe_parameters(function: Any) -> list[list[str | None]]:
    return [
        [name, parameter.kind.name, None if parameter.default is parameter.empty else repr(parameter.default)]
        for name, parameter in inspect.signature(function).parameters.items()
        if not name.startswith("_")
    ]


def describe_python() -> dict[str, Any]:
    """For each public name its parameters, the names of its base classes, or None."""
    names: dict[str, Any] = {}
    for module in (hotv, importlib.import_module("hotv.cluster")):
        for name in module.__all__:
            thing, full = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isclass(thing) and issubclass(thing, BaseException):
                names[full] = {base.__name__: True for base in thing.__mro__}
                continue
            names[full] = describe_parameters(thing) if callable(thing) else None
            for member, value in vars(thing).items() if inspect.isclass(thing) else ():
                if not member.startswith("_"):
                    names[f"{full}.{member}"] = describe_parameters(value) if callable(value) else None
    return names


def describe_cpp(root: Path, inherits: bool) -> set[str]:
    """The public names in the headers of a source tree. With `inherits`, a class has those of its bases too."""
    with tempfile.NamedTemporaryFile("w") as joined:
        for path in sorted(root.glob("Modules/*/include/**/*.h")):
            joined.write(re.sub(r"@cond INTERNAL.*?@endcond", "", path.read_text(), flags=re.DOTALL))
        joined.flush()
        options = ["--output-format=json", "--language-force=c++", "--kinds-c++=cefgmpstv", "--fields=+ai", "-o-"]
        words = ["ctags", *options, *(f"-D{macro}" for macro in ITK_MACROS), joined.name]
        tags = [json.loads(line) for line in subprocess.check_output(words, text=True).splitlines()]
    members: dict[str, set[str]] = {}
    for tag in tags:
        if tag.get("access", "public") == "public" and "__anon" not in tag["name"]:
            members.setdefault(tag.get("scope", ""), set()).add(tag["name"])
    bases = {f"{tag['scope']}::{tag['name']}": tag["inherits"] for tag in tags if tag.get("inherits")}

    def collect(scope: str) -> set[str]:
        words = re.findall(r"\w+", bases.get(scope, "")) if inherits else []
        parents = {f"{space}::{word}" for space in ("hotv", "hotv::detail") for word in words} - {scope}
        return members.get(scope, set()).union(*map(collect, parents))

    scopes = (scope for scope in members.keys() | bases.keys() if scope.startswith("hotv") and "detail" not in scope)
    return {f"{scope}::{name}" for scope in scopes for name in collect(scope)}


def describe_image(name: str) -> dict[str, Any]:
    """Its values and geometry, what `info` says of it, and the side-cars that it gives a NIfTI file."""
    image = hotv.read(name)
    facts = {
        "axes": image.axes,
        "shape": list(image.array.shape),
        "affine": image.affine.tolist(),
        "time_step": image.time_step,
        "values": hashlib.sha256(image.array.tobytes()).hexdigest(),
        "info": json.loads(run("info", name, "--json")),
    }
    with tempfile.TemporaryDirectory() as folder:
        run("convert", name, f"{folder}/a.nii")
        for path in Path(folder).glob("a.b*"):
            facts[path.suffix] = [float(word) for word in path.read_text().split()]
        for path in Path(folder).glob("a.json"):
            facts[path.suffix] = json.loads(path.read_text())
            del facts[path.suffix]["ConversionSoftwareVersion"]
    return facts


def date_studies(folder: Path) -> None:
    for path in folder.iterdir():
        os.utime(path, (STUDY_DATE, STUDY_DATE))


def copy_stored(release: Path, folder: Path) -> None:
    shutil.copytree(release / "Stored", folder, dirs_exist_ok=True)
    date_studies(folder / "studies")
