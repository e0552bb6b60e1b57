"""Converts the images of other libraries. None of those is imported unless the caller has done so."""

import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ._errors import InputError, UsageError
from ._image import RAS_TO_LPS, Image, arrange, from_array, get_length

Restore = Callable[[Image], Any]

# Between NIfTI's lower triangle and ITK's upper one; the order is its own inverse.
TRIANGLE = [0, 1, 3, 2, 4, 5]


def _from_nibabel(source: Any) -> tuple[Image, Restore]:
    header = source.header
    is_nifti = hasattr(header, "get_xyzt_units")
    length_unit, time_unit = header.get_xyzt_units() if is_nifti else ("mm", "sec")
    scale = np.diag([{"meter": 1e3, "micron": 1e-3}.get(length_unit, 1.0)] * 3 + [1.0])
    seconds = {"msec": 1e-3, "usec": 1e-6}.get(time_unit, 1.0)
    array = np.asanyarray(source.dataobj)
    if array.ndim > 5:
        raise InputError(f"an image of the shape {array.shape} has too many axes")
    axes = "xyztc"[: array.ndim]
    if array.dtype.names:
        array, axes = np.stack([array[name] for name in array.dtype.names], -1), axes + "c"
    is_tensor = is_nifti and header["intent_code"] == 1005 and array.shape[4:] == (6,)
    step = float(header.get_zooms()[3]) * seconds if len(source.shape) > 3 else 1.0
    affine = source.affine if source.affine is not None else header.get_best_affine()
    image = Image(array[..., TRIANGLE] if is_tensor else array, axes, scale @ affine, step or 1.0, _is_tensor=is_tensor)

    def restore(result: Image) -> Any:
        count = max("xyztc".index(axis) for axis in result.axes) + 1
        values = arrange(result.array, result.axes, "xyztc"[:count])
        own = np.linalg.inv(scale) @ result.affine
        made = type(source)(
            values[..., TRIANGLE] if result._is_tensor else values,
            affine if np.allclose(own, affine, 1e-9, 1e-9) else own,
            header,
        )
        made.set_data_dtype(values.dtype)
        if is_nifti and values.shape != source.shape:
            made.header["cal_min"] = made.header["cal_max"] = 0
            intent = ("symmetric matrix", (3,)) if result._is_tensor else ("vector" if count == 5 else "none", ())
            made.header.set_intent(*intent)
        return made

    return image, restore


def _from_grid(array: Any, dimension: int, spacing: Any, origin: Any, direction: Any) -> Image:
    """From ITK's description of a grid."""
    if dimension > 4:
        raise InputError(f"an image of {dimension} axes has too many")
    steps, corner, matrix = np.ones(4), np.zeros(4), np.eye(4)
    steps[:dimension], corner[:dimension] = tuple(spacing), tuple(origin)
    matrix[:dimension, :dimension] = np.reshape(direction, (dimension, dimension))
    physical = np.eye(4)
    physical[:3, :3], physical[:3, 3] = (matrix * steps)[:3, :3], corner[:3]
    axes = "tzyx"[-dimension:] + "c" * (array.ndim - dimension)
    return Image(array, axes, RAS_TO_LPS @ physical, float(steps[3]), float(corner[3]))


def _to_grid(image: Image) -> tuple[Any, bool, list[float], list[float], Any]:
    """The array, whether it has channels, and the spacing, origin and direction."""
    dimension = 4 if "t" in image.axes else 3 if "z" in image.axes else 2
    is_vector = get_length(image, "c") > 1
    physical = RAS_TO_LPS @ image.affine
    steps = np.linalg.norm(physical[:3, :3], axis=0)
    direction = np.eye(4)
    direction[:3, :3] = physical[:3, :3] / steps
    return (
        np.ascontiguousarray(arrange(image.array, image.axes, "tzyx"[-dimension:] + "c" * is_vector)),
        is_vector,
        [*steps.tolist(), image.time_step][:dimension],
        [*physical[:3, 3].tolist(), image.time_origin][:dimension],
        direction[:dimension, :dimension].copy(),
    )


def _from_simple_itk(source: Any) -> tuple[Image, Restore]:
    sitk = sys.modules["SimpleITK"]

    def restore(result: Image) -> Any:
        array, is_vector, spacing, origin, direction = _to_grid(result)
        made = sitk.GetImageFromArray(array, isVector=is_vector)
        made.SetSpacing(spacing)
        made.SetOrigin(origin)
        made.SetDirection(direction.ravel().tolist())
        return made

    geometry = source.GetSpacing(), source.GetOrigin(), source.GetDirection()
    return _from_grid(sitk.GetArrayViewFromImage(source), source.GetDimension(), *geometry), restore


def _from_itk(source: Any) -> tuple[Image, Restore]:
    itk = sys.modules["itk"]

    def restore(result: Image) -> Any:
        array, is_vector, spacing, origin, direction = _to_grid(result)
        made = itk.image_from_array(array, ttype=itk.VectorImage[itk.F, array.ndim - 1] if is_vector else None)
        made.SetSpacing(spacing)
        made.SetOrigin(origin)
        made.SetDirection(itk.matrix_from_array(direction))
        return made

    array = itk.array_view_from_image(source)
    origin = source.TransformIndexToPhysicalPoint(source.GetBufferedRegion().GetIndex())
    direction = itk.array_from_matrix(source.GetDirection())
    return _from_grid(array, source.GetImageDimension(), source.GetSpacing(), origin, direction), restore


def _find_converter(source: Any) -> Callable[[Any], tuple[Image, Restore]] | None:
    if isinstance(source, Image):
        return lambda image: (image, lambda result: result)
    if hasattr(source, "dataobj") and hasattr(source, "affine"):
        return _from_nibabel
    if "SimpleITK" in sys.modules and isinstance(source, sys.modules["SimpleITK"].Image):
        return _from_simple_itk
    return _from_itk if hasattr(source, "GetBufferedRegion") else None


def has_geometry(source: Any) -> bool:
    return _find_converter(source) is not None


def as_array(source: Any) -> Any:
    """Dask and Zarr arrays stay lazy."""
    if isinstance(source, np.ma.MaskedArray):
        return np.where(source.mask, np.nan, source.data)
    return source if hasattr(source, "shape") and hasattr(source, "chunks") else np.asarray(source)


def convert(
    source: Any, spacing: float | Sequence[float] | None = None, axes: str | None = None
) -> tuple[Image, Restore]:
    """The image, and the function that gives a result the caller's kind."""
    converter = _find_converter(source)
    if converter is None:
        return from_array(as_array(source), spacing, axes), lambda result: result.array
    if spacing is not None or axes is not None:
        raise UsageError("spacing and axes are for arrays; this image has its own")
    return converter(source)
