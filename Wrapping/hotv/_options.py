"""The options that models share, and the types of their functions. `hotv SUBCOMMAND --help-all` explains each."""

import os
from collections.abc import Callable, MutableMapping, Sequence
from typing import Any, Concatenate, Literal, ParamSpec, Protocol, TypedDict, TypeVar, cast, overload

import numpy as np
import numpy.typing as npt

from ._image import Image

Path = str | os.PathLike[str]
Numbers = float | Sequence[float]
OutputType = Literal["input", "uint8", "int16", "uint16", "float32"]
Noise = Literal["gaussian", "poisson", "impulse", "rician", "bounded", "none"]


class RunOptions(TypedDict, total=False):
    threads: int
    max_memory: str | int
    report: Path | MutableMapping[str, Any]
    preview: Path
    force: bool
    quiet: bool


class WeightOptions(RunOptions, total=False):
    strength: float
    weights: Numbers


class SolverOptions(WeightOptions, total=False):
    sigma: float
    solver: Literal["primal-dual", "admm", "douglas-rachford"]
    preconditioner: Literal["fourier", "richardson"]
    tolerance: float
    max_iterations: int


class RegularizerOptions(TypedDict, total=False):
    regularizer: str
    order: int
    coupling: Literal["separate", "frobenius", "nuclear", "spectral"]
    epsilon: float
    rank: int
    time_axis: int
    time_ratios: Sequence[float]
    directions: Sequence[Sequence[float]]
    anisotropy: float
    frequencies: Sequence[Sequence[float]]


class ModelOptions(SolverOptions, RegularizerOptions, total=False):
    pass


class DataOptions(TypedDict, total=False):
    noise: Noise
    range: Sequence[float]
    non_negative: bool


class GridOptions(DataOptions, total=False):
    mask: Any
    data_weights: Any
    fourth_axis: Literal["separate", "channels", "time"]
    slice_wise: bool
    resample: bool
    output_type: OutputType
    series: str | int


class ImageOptions(ModelOptions, GridOptions, total=False):
    pass


class GuidedOptions(ImageOptions, total=False):
    guide: Any
    guide_series: str | int
    guide_contrast: float


class DenoiseOptions(GuidedOptions, total=False):
    manifold: Literal["circle", "sphere", "spd"]
    refine: bool
    noise_map: Path | MutableMapping[str, Any]
    noise_description: str
    time_cost: float


class BlurOptions(TypedDict, total=False):
    psf_as_is: bool
    microscope: Literal["wide-field", "confocal"]
    na: float
    wavelength: Numbers
    excitation: Numbers
    pinhole: Numbers
    immersion_index: float
    sample_index: float
    depth: float
    voxel_size: Numbers
    background: float | Literal["none"]


class DeconvolveOptions(GuidedOptions, BlurOptions, total=False):
    noise_description: str


P = ParamSpec("P")
T = TypeVar("T")
Array = npt.NDArray[np.float32 | np.complex64]


class Model(Protocol[P]):
    """Returns the kind of image that it is given; for a file, an Image."""

    @overload
    def __call__(self, image: Path, /, *args: P.args, **kwargs: P.kwargs) -> Image: ...
    @overload
    def __call__(self, image: npt.NDArray[Any], /, *args: P.args, **kwargs: P.kwargs) -> Array: ...
    @overload
    def __call__(self, image: T, /, *args: P.args, **kwargs: P.kwargs) -> T: ...


class ModelOfMaps(Protocol[P]):
    """Returns several such images, by name."""

    @overload
    def __call__(self, image: Path, /, *args: P.args, **kwargs: P.kwargs) -> dict[str, Image]: ...
    @overload
    def __call__(self, image: npt.NDArray[Any], /, *args: P.args, **kwargs: P.kwargs) -> dict[str, Array]: ...
    @overload
    def __call__(self, image: T, /, *args: P.args, **kwargs: P.kwargs) -> dict[str, T]: ...


def model(function: Callable[Concatenate[Any, P], Any]) -> Model[P]:
    return cast(Model[P], function)


def model_of_maps(function: Callable[Concatenate[Any, P], dict[str, Any]]) -> ModelOfMaps[P]:
    return cast(ModelOfMaps[P], function)
