"""Turns a function's arguments into a call of a subcommand."""

import dataclasses
import functools
import itertools
import json
import os
import sys
import traceback
import warnings
from collections.abc import Mapping, MutableMapping, Sequence
from typing import Any

import numpy as np

from . import _core
from ._errors import HOTVWarning, UsageError, reword
from ._image import Image, from_output, make_header, read_slices
from ._kinds import Restore, as_array, convert, has_geometry

OUTPUT = "<result>"
FOLDER = "<result>/"

# The options that take an image on the grid of the input, a table of numbers, or one value for each axis.
ON_GRID = {"mask", "data_weights", "holes", "magnitude", "imaginary", "reference", "guide"}
ON_GRID |= {"attenuation", "normalization", "normalisation", "randoms", "scatter"}
TABLES = {"bval", "bvec", "grad"}
PER_AXIS = {"psf_center", "psf_centre", "psf_fwhm", "factor", "new_spacing", "b0_direction"}
LISTS_PER_AXIS = {"directions", "frequencies"}

describe = functools.cache(_core.describe)


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def to_word(path: Any) -> str:
    """A name that cannot pass for an option, or for something in memory."""
    name = os.fsdecode(path)
    return os.curdir + os.sep + name if name.startswith(("-", "<")) else name


def join(value: Any, separator: str = ",") -> str:
    return separator.join(str(entry) for entry in np.ravel(np.array(value, object)))


def _count_own_frames() -> int:
    """So that a warning names the caller's line."""
    frames = (frame for frame, _ in traceback.walk_stack(sys._getframe(1)))
    return 1 + sum(
        1 for _ in itertools.takewhile(lambda frame: frame.f_globals["__name__"].startswith("hotv."), frames)
    )


class Call:
    """Collects inputs under the names that stand for them, runs, and gives results the kind of the main input."""

    def __init__(self, command: str) -> None:
        self.command = command
        self.main: Image | None = None
        self.restore: Restore = lambda result: result
        self.axis_order = "xyzt"
        self._images: dict[str, Image] = {}
        self._arrays: dict[str, Any] = {}
        self._texts: dict[str, str] = {}

    def add_main(
        self, name: str, source: Any, spacing: float | Sequence[float] | None = None, axes: str | None = None
    ) -> str:
        if is_path(source):
            if spacing is not None or axes is not None:
                raise UsageError("spacing and axes are for arrays; a file has its own")
            return to_word(source)
        self.main, self.restore = convert(source, spacing, axes)
        if not has_geometry(source):
            self.axis_order = self.main.axes.replace("c", "")
        return self.add(name, self.main)

    def add(self, name: str, image: Image) -> str:
        self._images[f"<{name}>"] = image
        return f"<{name}>"

    def add_image(self, name: str, source: Any, on_grid: bool = True) -> str:
        """An array takes the axes of the main input, as far as it has them, and with `on_grid` its geometry."""
        if is_path(source):
            return to_word(source)
        if has_geometry(source):
            return self.add(name, convert(source)[0])
        if self.main is None:
            raise UsageError(f"{name}: an array has no geometry to match a file's; load the file with hotv.read")
        array, axes = as_array(source), self.main.axes
        for axis in "ctz":
            axes = axes.replace(axis, "") if len(axes) > len(array.shape) else axes
        if len(axes) != len(array.shape):
            raise UsageError(f"{name}: the shape {array.shape} does not have the axes {self.main.axes} of the image")
        if not on_grid:
            return self.add(name, Image(array, axes))
        return self.add(name, dataclasses.replace(self.main, array=array, axes=axes, _header=None, _is_tensor=False))

    def get_axes(self, name: str) -> str:
        return self._images[f"<{name}>"].axes

    def add_table(self, name: str, source: Any) -> str:
        if is_path(source):
            return to_word(source)
        rows = np.atleast_2d(np.asarray(source, float))
        if rows.ndim > 2:
            raise UsageError(f"{name}: a table has one or two axes")
        self._texts[f"<{name}>"] = "\n".join(join(row.tolist()) for row in rows)
        return f"<{name}>"

    def add_array(self, name: str, source: Any) -> str:
        """What the program would read from a .npy file."""
        if is_path(source):
            return to_word(source)
        is_complex = bool(np.iscomplexobj(source))
        array = np.ascontiguousarray(source, np.complex64 if is_complex else np.float32)
        if array.size == 0:
            raise UsageError(f"{name}: the array is empty")
        self._arrays[f"<{name}>"] = array.ravel().view(np.float32), array.shape, is_complex
        return f"<{name}>"

    def to_xyzt(self, name: str, values: Any) -> list[Any]:
        """From the order of an array's axes."""
        given = list(np.ravel(np.array(values, object)))
        order = self.axis_order
        if len(given) == 1 or "xyzt".startswith(order):
            return given
        for axis in "tz":
            order = order.replace(axis, "") if len(order) > len(given) else order
        if len(order) != len(given):
            raise UsageError(f"{name} takes one value for each of the axes {self.axis_order}")
        count = max("xyzt".index(axis) for axis in order) + 1
        return [dict(zip(order, given, strict=True)).get(axis, 0) for axis in "xyzt"[:count]]

    def _format(self, name: str, value: Any) -> str:
        if name in ON_GRID:
            return self.add_image(name, value)
        if name in TABLES:
            return self.add_table(name, value)
        if isinstance(value, str):
            return value
        if name in PER_AXIS:
            return join(self.to_xyzt(name, value))
        if name in LISTS_PER_AXIS:
            return ",".join(join(self.to_xyzt(name, vector), ":") for vector in np.atleast_2d(value))
        return to_word(value) if is_path(value) else join(value)

    def run_with_others(
        self, arguments: Sequence[str], options: Mapping[str, Any], others: MutableMapping[str, Any] | None
    ) -> Any:
        """Returns the result, and puts the further images into `others`."""
        results = self.run(arguments, options)
        result = results.pop("result")
        if others is not None:
            others.update(results)
        return result

    def run(self, arguments: Sequence[str], options: Mapping[str, Any]) -> dict[str, Any]:
        """Returns the images by name: "result", or the name that a file of the output folder would have."""
        known = {spelling for spellings in describe()[self.command][1] for spelling in spellings}
        report = options.get("report")
        given = {"quiet": True, **options, **({"report": "<report>"} if isinstance(report, MutableMapping) else {})}
        words = list(arguments)
        for name, value in given.items():
            option = "--" + name.replace("_", "-")
            if option not in known:
                raise TypeError(f"{self.command.replace('-', '_')}() got an unexpected keyword argument {name!r}")
            if isinstance(value, bool | np.bool_):
                words += [option] * bool(value)
            elif value is not None and (text := self._format(name, value)):
                words.append(f"{option}={text}")

        images = {
            name: (make_header(image), functools.partial(read_slices, image)) for name, image in self._images.items()
        }
        encoded = [os.fsencode(word) for word in words]
        outputs, texts, remarks = _core.call(self.command, encoded, images, self._arrays, self._texts)
        for remark in remarks:
            warnings.warn(reword(remark), HOTVWarning, stacklevel=_count_own_frames())
        if isinstance(report, MutableMapping):
            report.update(json.loads(texts["<report>"]))
        return {
            name.rstrip("/").rpartition("/")[2].removesuffix(".nii.gz").strip("<>"): self.restore(
                from_output(header, values, self.main)
            )
            for name, (header, values) in outputs.items()
        }
