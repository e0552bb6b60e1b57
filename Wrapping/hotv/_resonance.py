"""The models of magnetic resonance."""

import dataclasses
from collections.abc import MutableMapping, Sequence
from typing import Any, Literal, Unpack

import numpy as np

from ._call import FOLDER, OUTPUT, Call, is_path, join
from ._errors import UsageError
from ._image import Image
from ._kinds import has_geometry
from ._options import ModelOptions, Numbers, Path, model, model_of_maps

Layout = Literal["nifti", "fsl", "mrtrix"]


class DTIOptions(ModelOptions, total=False):
    grad: Any
    layout: Layout
    input_layout: Layout
    method: Literal["direct", "fit-then-denoise"]
    no_debias: bool
    max_b: float
    keep_outliers: bool
    auto_mask: Literal["automatic", "brain", "object"]
    noise: Literal["rician", "gaussian"]
    mask: Any
    series: str | int
    resample: bool


class QSMOptions(ModelOptions, total=False):
    series: str | int
    magnitude_series: str | int
    imaginary: Any
    echo_time: Numbers
    field_strength: float
    b0_direction: Sequence[float]
    phase_range: Sequence[float]
    phase_sign: Literal[1, -1]
    field_map: bool
    mask: Any
    auto_mask: Literal["automatic", "brain", "object"]
    erode: int
    reference: Any


class MRIOptions(ModelOptions, total=False):
    contrast: int
    stack: int
    coils: int
    no_delay_correction: bool
    sensitivities_output: Path
    phase_cost: float
    keep_samples: bool
    preset: Literal["cine", "perfusion"]
    frame_wise: bool
    baseline: Literal["sum-of-squares", "sense"]


@model_of_maps
def dti(
    image: Any,
    /,
    bval: Any = None,
    bvec: Any = None,
    *,
    spacing: Numbers | None = None,
    axes: str | None = None,
    **options: Unpack[DTIOptions],
) -> dict[str, Any]:
    """Reconstructs diffusion tensors. Returns "tensor", "fa", "md", "ad", "rd", "v1", "color_fa", "s0" and "mask".

    `bvec` follows FSL's convention. For an array, its entries run along the axes x, y and z, and none is negated.
    """
    call = Call("dti")
    source = call.add_main("image", image, spacing, axes)
    if call.main is not None and not has_geometry(image):
        # FSL negates x on a right-handed grid.
        call.main = dataclasses.replace(call.main, affine=call.main.affine * [1, -1, 1, 1])
        call.add("image", call.main)
    return call.run([source, FOLDER], {**options, "bval": bval, "bvec": bvec})


@model_of_maps
def qsm(
    phase: Any,
    /,
    magnitude: Any = None,
    *,
    spacing: Numbers | None = None,
    axes: str | None = None,
    **options: Unpack[QSMOptions],
) -> dict[str, Any]:
    """Maps susceptibility from gradient-echo phase, with echo times in ms. Returns "chi" in ppm, and its "mask"."""
    call = Call("qsm")
    source = call.add_main("phase", phase, spacing, axes)
    return call.run([source, FOLDER + "chi"], {**options, "magnitude": magnitude, "mask_output": FOLDER + "mask"})


@model
def mri(
    kspace: Any,
    /,
    sensitivities: Any = None,
    trajectory: Any = None,
    *,
    size: Sequence[int] | None = None,
    spacing: Numbers | None = None,
    axes: Sequence[str] | None = None,
    values: Literal["magnitude", "phase", "complex"] = "magnitude",
    parts: MutableMapping[str, Any] | None = None,
    **options: Unpack[MRIOptions],
) -> Any:
    """Reconstructs parallel and dynamic MRI. Arrays are taken as the program takes .npy files.

    `axes` names those of k-space: ("coil", "y", "x") by default; also "z", "slice" and "time". The result has them in
    the same order, without the coils, and so do `size` and `spacing`. `parts` receives "slow" and "fast".
    """
    call = Call("mri")
    source = call.add_main("kspace", kspace) if has_geometry(kspace) else call.add_array("kspace", kspace)
    names = axes.split(",") if isinstance(axes, str) else axes
    if not is_path(kspace) and not has_geometry(kspace):
        letters = {"x": "x", "y": "y", "z": "z", "slice": "z", "time": "t"}
        order = "".join(dict.fromkeys(letters.get(name, "") for name in names or "yx"))
        if trajectory is not None:
            is_volume = (
                len(size) == 3 if size is not None else not is_path(trajectory) and np.shape(trajectory)[-1] == 3
            )
            order = "t" * ("t" in order) + "z" * (is_volume or "z" in order) + "yx"
        if not {"x", "y"} <= set(order):
            raise UsageError("axes must name x and y")
        call.axis_order = order
        call.main = Image(np.broadcast_to(np.float32(0), (2,) * len(order)), order)
        call.restore = lambda result: result.array
    steps = None if spacing is None else [step or 1 for step in call.to_xyzt("spacing", spacing)]
    own = {
        "sensitivities": None if sensitivities is None else call.add_array("sensitivities", sensitivities),
        "trajectory": None if trajectory is None else call.add_array("trajectory", trajectory),
        "size": None if size is None else call.to_xyzt("size", size),
        "spacing": steps * 3 if steps is not None and len(steps) == 1 else steps,
        "axes": None if names is None else join(names),
        "values": values,
        "parts": None if parts is None else [FOLDER + "slow", FOLDER + "fast"],
    }
    return call.run_with_others([source, OUTPUT], {**options, **own}, parts)
