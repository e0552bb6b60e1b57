"""The models of projections."""

import os
import pathlib
from collections.abc import Sequence
from typing import Any, Literal, Unpack

import numpy as np

from ._call import FOLDER, OUTPUT, Call, is_path
from ._kinds import has_geometry
from ._options import ModelOptions, Numbers, model, model_of_maps


class BeamOptions(ModelOptions, total=False):
    center: float
    psf_fwhm: float


class TomographyOptions(BeamOptions, total=False):
    baseline: Literal["fbp", "sirt"]
    iterations: int
    noise: Literal["poisson", "gaussian"]
    sinograms: bool
    every: int
    tilt_axis: Literal["x", "y"]
    vacuum: float
    no_alignment: bool


class CorrectionOptions(BeamOptions, total=False):
    attenuation: Any
    normalization: Any
    randoms: Any
    scatter: Any


class PETOptions(CorrectionOptions, total=False):
    baseline: Literal["mlem", "fbp"]
    iterations: int


class MRPETOptions(CorrectionOptions, total=False):
    contrast: int
    stack: int


def _add_sinograms(call: Call, name: str, source: Any, spacing: Numbers | None) -> str:
    """An array has the bins last, however few they are."""
    is_array = not is_path(source) and not has_geometry(source)
    return call.add_main(name, source, spacing, "zyx"[-np.ndim(source) :] if is_array else None)


def _describe_beam(call: Call, angles: Any, size: int | Sequence[int] | None) -> dict[str, Any]:
    return {
        "angles": None if angles is None else call.add_table("angles", angles),
        "size": None if size is None else call.to_xyzt("size", size),
    }


@model
def tomography(
    projections: Any,
    /,
    angles: Any = None,
    *,
    flat: Any = None,
    dark: Any = None,
    size: int | Sequence[int] | None = None,
    spacing: Numbers | None = None,
    **options: Unpack[TomographyOptions],
) -> Any:
    """Reconstructs a volume (z, y, x) from projections (angle, slice, bin), or a slice from a sinogram (angle, bin).

    Angles are in degrees. A list of such images holds the channels, and gives a list.
    """
    call = Call("tomography")
    is_list = isinstance(projections, list | tuple)
    channels = projections if is_list else [projections]
    sources = [_add_sinograms(call, f"channel{n}", channel, spacing) for n, channel in enumerate(channels)]
    fields = {"flat": flat, "dark": dark}
    own = {name: call.add_image(name, field, on_grid=False) for name, field in fields.items() if field is not None}
    if len(sources) == 1:
        result = call.run([*sources, OUTPUT], {**options, **own, **_describe_beam(call, angles, size)})["result"]
        return [result] if is_list else result
    results = call.run([*sources, FOLDER], {**options, **own, **_describe_beam(call, angles, size)})
    return [results[pathlib.Path(os.fspath(source).removesuffix(".gz")).stem.strip("<>")] for source in sources]


@model
def pet(
    counts: Any,
    /,
    angles: Any = None,
    *,
    size: int | Sequence[int] | None = None,
    spacing: Numbers | None = None,
    **options: Unpack[PETOptions],
) -> Any:
    """Reconstructs activity (z, y, x) from sinograms (plane, angle, bin). The corrections lie on the same grid."""
    call = Call("pet")
    source = _add_sinograms(call, "counts", counts, spacing)
    return call.run([source, OUTPUT], {**options, **_describe_beam(call, angles, size)})["result"]


@model_of_maps
def mr_pet(
    kspace: Any,
    /,
    counts: Any,
    angles: Any = None,
    *,
    sensitivities: Any = None,
    trajectory: Any = None,
    size: Sequence[int] | None = None,
    spacing: Numbers | None = None,
    axes: Sequence[str] | None = None,
    **options: Unpack[MRPETOptions],
) -> dict[str, Any]:
    """Reconstructs MR and PET together, from k-space as for `mri` and counts as for `pet`.

    Returns "pet", "mr" and "mr_phase", of the kind of the counts, whose `spacing` is also the MR image's.
    """
    call = Call("mr-pet")
    sources = [call.add_array("kspace", kspace), _add_sinograms(call, "counts", counts, spacing)]
    raw = {"sensitivities": sensitivities, "trajectory": trajectory}
    own = {name: call.add_array(name, array) for name, array in raw.items() if array is not None}
    return call.run([*sources, FOLDER], {**options, **own, "axes": axes, **_describe_beam(call, angles, size)})
