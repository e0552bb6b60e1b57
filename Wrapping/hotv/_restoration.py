"""The models that make an image of the input's own quantity."""

from collections.abc import MutableMapping, Sequence
from typing import Any, Unpack

import numpy as np

from ._call import FOLDER, OUTPUT, Call, is_path, to_word
from ._image import Image
from ._options import (
    DataOptions,
    DeconvolveOptions,
    DenoiseOptions,
    GridOptions,
    GuidedOptions,
    ImageOptions,
    ModelOptions,
    Numbers,
    SolverOptions,
    model,
    model_of_maps,
)


class DualEnergyOptions(SolverOptions, GridOptions, total=False):
    series_b: str | int


class SinglePixelOptions(ModelOptions, DataOptions, total=False):
    pass


@model
def denoise(
    image: Any,
    /,
    *,
    spacing: Numbers | None = None,
    axes: str | None = None,
    parts: MutableMapping[str, Any] | None = None,
    **options: Unpack[DenoiseOptions],
) -> Any:
    """Removes noise and keeps edges. `parts`, if given, receives the parts of an infimal convolution.

    `noise_map` is a file for the noise level at each voxel, or a dictionary that receives it as "noise_map".
    """
    call = Call("denoise")
    source = call.add_main("image", image, spacing, axes)
    given: dict[str, Any] = {**options, "parts": None if parts is None else FOLDER}
    noise_map = options.get("noise_map")
    if isinstance(noise_map, MutableMapping):
        given["noise_map"] = "<noise_map>"
    others: dict[str, Any] = {}
    result = call.run_with_others([source, OUTPUT], given, others)
    if isinstance(noise_map, MutableMapping):
        noise_map["noise_map"] = others.pop("noise_map")
    if parts is not None:
        parts.update(others)
    return result


@model
def deconvolve(
    image: Any,
    /,
    psf: Any = None,
    *,
    psf_fwhm: Numbers | None = None,
    psf_center: Sequence[int] | None = None,
    spacing: Numbers | None = None,
    axes: str | None = None,
    **options: Unpack[DeconvolveOptions],
) -> Any:
    """Removes blur and noise, given the image of a bead, the width of a Gaussian or the optics of a microscope."""
    call = Call("deconvolve")
    source = call.add_main("image", image, spacing, axes)
    kernel = None if psf is None else call.add_image("psf", psf, on_grid=False)
    return call.run([source, OUTPUT], {**options, "psf": kernel, "psf_fwhm": psf_fwhm, "psf_center": psf_center})[
        "result"
    ]


@model
def inpaint(
    image: Any,
    /,
    holes: Any = None,
    *,
    spacing: Numbers | None = None,
    axes: str | None = None,
    **options: Unpack[GuidedOptions],
) -> Any:
    """Fills the voxels where `holes` is not zero, and those that are NaN or infinite."""
    call = Call("inpaint")
    return call.run([call.add_main("image", image, spacing, axes), OUTPUT], {**options, "holes": holes})["result"]


@model
def zoom(
    image: Any,
    /,
    factor: Numbers | None = None,
    *,
    new_spacing: Numbers | None = None,
    spacing: Numbers | None = None,
    axes: str | None = None,
    **options: Unpack[ImageOptions],
) -> Any:
    """Makes voxels finer: by a factor, to a new spacing, or else until they are isotropic."""
    call = Call("zoom")
    source = call.add_main("image", image, spacing, axes)
    return call.run([source, OUTPUT], {**options, "factor": factor, "new_spacing": new_spacing})["result"]


def single_pixel(
    measurements: Any, /, patterns: Any, *, spacing: Numbers | None = None, **options: Unpack[SinglePixelOptions]
) -> Any:
    """Reconstructs an image from one number, or one row of colours, for each pattern.

    The patterns are the slices of an image, or an array (pattern, y, x). The result is of their kind.
    """
    call = Call("single-pixel")
    scene = call.add_main("patterns", patterns, spacing, "zyx" if isinstance(patterns, np.ndarray) else None)
    if is_path(measurements):
        source = to_word(measurements)
    else:
        values = np.asarray(measurements)
        source = call.add("measurements", Image(values, "xc"[: values.ndim]))
    return call.run([source, OUTPUT], {**options, "patterns": scene})["result"]


@model_of_maps
def dual_energy(
    a: Any, /, b: Any, *, spacing: Numbers | None = None, axes: str | None = None, **options: Unpack[DualEnergyOptions]
) -> dict[str, Any]:
    """Denoises two scans together; the contrast agent is brighter in `a`. Returns "a", "b" and "difference"."""
    call = Call("dual-energy")
    return call.run([call.add_main("a", a, spacing, axes), call.add_image("b", b), FOLDER], options)
