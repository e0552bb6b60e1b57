"""The models that match two images."""

from collections.abc import MutableMapping
from typing import Any, Literal, Unpack

from ._call import FOLDER, OUTPUT, Call
from ._kinds import has_geometry
from ._options import Numbers, RegularizerOptions, WeightOptions, model


class FlowOptions(WeightOptions, RegularizerOptions, total=False):
    guide_contrast: float
    match: Literal["census", "intensity"]
    warps: int
    in_voxels: bool
    series: str | int
    series_b: str | int


class StereoOptions(WeightOptions, total=False):
    min_disparity: int
    regularizer: Literal["tgv", "tv"]


@model
def flow(
    first: Any,
    /,
    second: Any,
    *,
    spacing: Numbers | None = None,
    axes: str | None = None,
    **options: Unpack[FlowOptions],
) -> Any:
    """The displacement v with first(x) = second(x + v), as channels, in physical space unless `in_voxels`.

    For an array its components follow the array's axes, in the unit of `spacing`.
    """
    call = Call("flow")
    sources = [call.add_main("first", first, spacing, axes), call.add_image("second", second)]
    if call.main is not None and not has_geometry(first):

        def restore(result: Any) -> Any:
            order = [
                "xyz".index(axis)
                for axis in call.axis_order
                if axis in "xyz"[: result.array.shape[result.axes.index("c")]]
            ]
            return result.array.take(order, result.axes.index("c"))

        call.restore = restore
    return call.run([*sources, OUTPUT], options)["result"]


@model
def stereo(
    left: Any,
    /,
    right: Any,
    max_disparity: int,
    *,
    axes: str | None = None,
    occlusions: MutableMapping[str, Any] | None = None,
    **options: Unpack[StereoOptions],
) -> Any:
    """The disparity d with left(x) = right(x - d). `occlusions`, if given, receives "mask": 1 where d was filled in."""
    call = Call("stereo")
    sources = [call.add_main("left", left, None, axes), call.add_image("right", right)]
    own = {"max_disparity": max_disparity, "occlusions": None if occlusions is None else FOLDER + "mask"}
    return call.run_with_others([*sources, OUTPUT], {**options, **own}, occlusions)
