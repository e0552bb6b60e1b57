"""The one form that every kind of image takes on its way to the models and back."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _core
from ._errors import InputError, UsageError

ORDER = "tzyxc"
RAS_TO_LPS = np.diag([-1.0, -1.0, 1.0, 1.0])


@dataclasses.dataclass(frozen=True, eq=False)
class Image:
    """An array with its geometry. One that `read` returned, or a model made of it, remembers its DICOM or NIfTI header.

    `axes` names the array's axes with the letters x, y, z, t (the volumes) and c (the channels of a pixel). `affine`
    takes the index (x, y, z, 1) to millimetres towards the right, front and head, as in nibabel.
    """

    array: Any
    axes: str
    affine: npt.NDArray[np.float64] = dataclasses.field(default_factory=RAS_TO_LPS.copy)
    time_step: float = 1.0
    time_origin: float = 0.0
    _header: _core.Header | None = dataclasses.field(default=None, repr=False)
    _is_tensor: bool = dataclasses.field(default=False, repr=False)

    def __post_init__(self) -> None:
        shape = tuple(self.array.shape)
        if len(self.axes) != len(shape) or len(set(self.axes)) != len(shape) or not set(self.axes) <= set(ORDER):
            raise UsageError(
                f"axes={self.axes!r} does not name each axis of the shape {shape} with one of x, y, z, t, c"
            )
        if np.dtype(self.array.dtype).kind not in "buifc" or 0 in shape:
            raise InputError(f"an array of the shape {shape} and the type {self.array.dtype} holds no numbers")
        if (
            np.shape(self.affine) != (4, 4)
            or not np.isfinite([*np.ravel(self.affine), self.time_step, self.time_origin]).all()
            or np.linalg.det(self.affine[:3, :3]) == 0
            or self.time_step <= 0
        ):
            raise InputError("the geometry needs an invertible 4 x 4 affine and a positive time step")

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_header": None}

    def __array__(self, dtype: npt.DTypeLike = None, copy: bool | None = None) -> npt.NDArray[Any]:
        return np.array(self.array, dtype) if copy else np.asarray(self.array, dtype)

    @property
    def spacing(self) -> tuple[float, ...]:
        """Along the array's axes, but for c."""
        steps = dict(zip("xyzt", [*np.linalg.norm(self.affine[:3, :3], axis=0), self.time_step], strict=True))
        return tuple(float(steps[axis]) for axis in self.axes if axis != "c")

    def with_array(self, array: Any) -> "Image":
        """Other values on the same axes, with the same geometry and header."""
        return dataclasses.replace(self, array=array)


def get_length(image: Image, axis: str) -> int:
    return int(image.array.shape[image.axes.index(axis)]) if axis in image.axes else 1


def arrange(array: npt.NDArray[Any], axes: str, wanted: str) -> npt.NDArray[Any]:
    """A view with the wanted axes. Those that it gains or loses have length one."""
    kept = [axis for axis in axes if axis in wanted]
    index: Any = tuple(slice(None) if axis in wanted else 0 for axis in axes)
    array = array[index]
    array = array.transpose([kept.index(axis) for axis in wanted if axis in kept])
    return array[tuple(slice(None) if axis in kept else None for axis in wanted)]


def from_array(array: Any, spacing: float | Sequence[float] | None, axes: str | None) -> Image:
    shape = tuple(array.shape)
    if axes is None:
        if not 1 <= len(shape) <= 3 or (len(shape) == 3 and shape[2] <= 4):
            raise UsageError(f"name the axes of the shape {shape}, such as axes='yxc', 'zyx', 'tzyx' or 'xyzt'")
        axes = "zyx"[-len(shape) :]
    image = Image(array, axes)
    if spacing is None:
        return image
    named = axes.replace("c", "")
    given = np.atleast_1d(np.asarray(spacing, float))
    if np.ndim(spacing) == 0 or len(given) != len(named):
        named = named.replace("t", "")
    if given.shape not in ((1,), (len(named),)) or not (np.isfinite(given) & (given > 0)).all():
        raise UsageError(f"spacing takes one positive number, or one for each of the axes {named}")
    steps = dict(zip(named, np.broadcast_to(given, len(named)), strict=True))
    affine = RAS_TO_LPS * [*(steps.get(axis, 1) for axis in "xyz"), 1]
    return Image(array, axes, affine, float(steps.get("t", 1)))


def make_header(image: Image) -> _core.Header:
    physical = RAS_TO_LPS @ image.affine
    steps = np.linalg.norm(physical[:3, :3], axis=0)
    axes = np.eye(4)
    axes[:3, :3] = (physical[:3, :3] / steps).T
    channels = get_length(image, "c")
    is_complex = np.dtype(image.array.dtype).kind == "c"
    if is_complex and channels > 1:
        raise InputError("complex pixels cannot have channels; name that axis t, with fourth_axis='channels'")
    if is_complex or channels == 1:
        kind = _core.Kind.COMPLEX if is_complex else _core.Kind.SCALAR
    elif image._is_tensor and channels == 6:
        kind = _core.Kind.TENSOR
    elif image._header is not None and image._header.components == channels:
        kind = image._header.kind
    else:
        kind = _core.Kind.COLOR if channels in (3, 4) and image.array.dtype == np.uint8 else _core.Kind.VECTOR
    return _core.Header(
        [get_length(image, axis) for axis in "xyzt"],
        [*steps, image.time_step],
        [*physical[:3, 3], image.time_origin],
        axes.tolist(),
        2 if is_complex else channels,
        kind,
        image._header,
    )


def read_slices(image: Image, first: int, count: int) -> npt.NDArray[np.float32]:
    """Slices are counted through all volumes. Of a lazy array, only these are fetched."""
    depth = get_length(image, "z")
    volume, start = divmod(first, depth)
    wanted = {"t": slice(volume, -(-(first + count) // depth))}
    if start + count <= depth:
        wanted["z"], start = slice(start, start + count), 0
    block = np.asarray(image.array[tuple(wanted.get(axis, slice(None)) for axis in image.axes)])
    with np.errstate(over="ignore"):
        block = np.ascontiguousarray(arrange(block, image.axes, ORDER), "F" if block.dtype.kind == "c" else "f")
    return block.reshape(block.shape[0] * block.shape[1], -1)[start : start + count].ravel().view(np.float32)


def from_output(header: _core.Header, values: Any, like: Image | None) -> Image:
    """The result has the axes of `like`, less the volumes or channels that it has lost, and any that it has gained."""
    is_complex = header.kind == _core.Kind.COMPLEX
    array = np.frombuffer(values, np.complex64 if is_complex else np.float32).reshape(*header.size[::-1], -1)
    lengths = dict(zip(ORDER, array.shape, strict=True))
    axes = "yx"
    if like is not None:
        axes = "".join(a for a in like.axes if lengths[a] > 1 or a in "yx" or get_length(like, a) == 1)
    ascends = "x" in axes and axes.find("y") > axes.find("x")
    for axis in "xyztc":
        if lengths[axis] > 1 and axis not in axes:
            axes = axes + axis if ascends or axis == "c" else axis + axes
    physical = np.eye(4)
    physical[:3, :3] = np.array(header.axes)[:3, :3].T * header.spacing[:3]
    physical[:3, 3] = header.origin[:3]
    return Image(
        arrange(array, ORDER, axes),
        axes,
        RAS_TO_LPS @ physical,
        header.spacing[3],
        header.origin[3],
        header,
        header.kind == _core.Kind.TENSOR,
    )
