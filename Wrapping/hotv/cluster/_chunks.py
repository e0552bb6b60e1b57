"""Denoises and deconvolves chunked arrays: one plan for the whole, then each chunk with a halo."""

import contextlib
import functools
import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator, MutableMapping, Sequence
from pathlib import Path
from typing import Any, Unpack

import dask.array as da
import numpy as np
import zarr

from .. import _options, _restoration
from .._call import OUTPUT, Call, is_path, join
from .._errors import InputError, UsageError
from .._files import read
from .._image import arrange, from_array
from ._client import connect

COMPANIONS = ("mask", "data_weights", "guide")


class ChunkOptions(_options.DenoiseOptions, _options.BlurOptions, total=False):
    spacing: _options.Numbers
    axes: str
    chunks: Any
    scheduler: Any
    workers: int


def _open(source: Any) -> Any:
    if is_path(source):
        try:
            source = zarr.open_array(Path(source).absolute(), mode="r")  # workers may be in another folder
        except (OSError, ValueError, KeyError) as error:
            raise InputError(f"{source}: is not a Zarr array ({error})") from error
    if isinstance(source, da.Array):
        return source
    return da.from_array(source, chunks=getattr(source, "chunks", "auto"))


def _fix_choices(options: dict[str, Any], plan: dict[str, Any]) -> dict[str, Any]:
    """The options that leave a chunk nothing to choose."""
    fixed = {**options, "strength": None, "weights": plan["weights"], "sigma": plan["sigma"] or None}
    fixed.update(
        {name: plan[name] for name in ("epsilon", "anisotropy", "time_ratios", "guide_contrast") if name in plan}
    )
    fixed.update({name: plan[name] for name in ("noise_description", "time_cost") if plan.get(name) is not None})
    if plan.get("noise_in_words"):
        fixed["sigma"] = None
    for name in {"directions", "frequencies"} & set(plan):
        fixed[name] = ",".join(join(vector, ":") for vector in plan[name])
    if "background" in plan:
        fixed["background"] = plan["background"]
    if "result_noise" in plan:
        fixed["tolerance"] = plan["tolerance"] * plan["result_noise"] / plan["sigma"]
    return fixed


def _solve(function: Callable[..., Any], options: dict[str, Any], names: list[str], block: Any, *others: Any) -> Any:
    channels = tuple(0 if axis == "c" else slice(None) for axis in options["axes"])
    return function(
        block,
        **options,
        **{name: other if name == "guide" else other[channels] for name, other in zip(names, others, strict=True)},
    )


def _map_noise(block: Any, **options: Any) -> Any:
    """The levels in the block's own shape, so alike in all channels."""
    found: dict[str, Any] = {}
    _restoration.denoise(block, **{**options, "noise_map": found, "refine": False, "tolerance": 0, "max_iterations": 1})
    shape = [1 if axis == "c" else length for axis, length in zip(options["axes"], block.shape, strict=True)]
    return np.broadcast_to(found["noise_map"].reshape(shape), block.shape)


def _map(command: str, array: Any, spacing: Any, axes: str, options: dict[str, Any]) -> tuple[Any, Any, dict[str, Any]]:
    """The lazy result, the lazy noise map of denoising, and the plan."""
    plan: dict[str, Any] = {}
    call = Call(command)
    source = call.add_main("image", array, spacing, axes)
    psf = None if options.get("psf") is None else call.add_image("psf", options["psf"], on_grid=False)
    call.run([source, OUTPUT], {**options, **({"psf": psf} if psf else {}), "dry_run": True, "report": plan})
    kind = np.complex64 if array.dtype.kind == "c" else np.float32
    if not any(plan["weights"]):
        return array.astype(kind), da.zeros_like(array, np.float32), plan

    halo = dict(zip("xyzt", map(int, plan["halo"]), strict=True))
    whole = "ct" if plan["fourth_axis"] == "channels" else "c"
    sizes = {n: -1 for n, axis in enumerate(axes) if axis in whole or halo[axis] >= array.shape[n]}
    depth = {n: 0 if n in sizes else halo[axis] for n, axis in enumerate(axes)}
    array = array.rechunk(sizes)
    names = [name for name in COMPANIONS if options.get(name) is not None]
    others = [
        da.broadcast_to(arrange(options[name], call.get_axes(name), axes), array.shape).rechunk(array.chunks)
        for name in names
    ]
    fixed = _fix_choices({name: value for name, value in options.items() if name not in COMPANIONS}, plan)
    fixed.update(spacing=spacing, axes=axes, threads=options.get("threads", 1))

    def spread(function: Callable[..., Any], dtype: type) -> Any:
        solve = functools.partial(_solve, function, fixed, names)
        return da.map_overlap(solve, array, *others, depth=depth, boundary="none", dtype=dtype, meta=np.empty(0, dtype))

    return spread(getattr(_restoration, command), kind), spread(_map_noise, np.float32), plan


@contextlib.contextmanager
def _stage(output: Path, force: bool) -> Iterator[Path]:
    """The name to write a store under, which takes the output's when it is complete."""
    if output.exists() and not any((output / name).exists() for name in ("zarr.json", ".zarray")):
        raise InputError(f"{output}: exists, and is not a Zarr array")
    if output.exists() and not force:
        raise InputError(f"{output}: exists; give force to replace it")
    if not output.parent.is_dir():
        raise InputError(f"{output}: cannot be written, since its folder does not exist")
    scratch = Path(tempfile.mkdtemp(prefix=".hotv-", dir=output.parent))
    try:
        yield scratch / "new"
        if output.exists():
            output.rename(scratch / "old")
        (scratch / "new").rename(output)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _run(command: str, source: Any, output: _options.Path | None, options: dict[str, Any]) -> Any:
    spacing, axes, chunks, scheduler, workers, report, force = (
        options.pop(name, None) for name in ("spacing", "axes", "chunks", "scheduler", "workers", "report", "force")
    )
    noise_map = options.pop("noise_map", None) if command == "denoise" else None
    if isinstance(noise_map, str | os.PathLike) and (
        output is None or Path(noise_map).resolve() == Path(output).resolve()
    ):
        raise UsageError("a noise map in a Zarr store needs an output, of another name")
    if output is None and (scheduler is not None or workers is not None):
        raise UsageError("scheduler and workers need an output; a lazy array runs wherever it is computed")
    stores = [Path(name) for name in (output, noise_map) if name is not None and is_path(name)]
    for store in stores:
        if is_path(source) and Path(source).resolve() == store.resolve():
            raise InputError(f"{store}: is the input, which is never overwritten")
    if is_path(report) and Path(report).exists() and not force:
        raise InputError(f"{report}: exists; give force to replace it")
    array = _open(source)
    array = array if chunks is None else array.rechunk(chunks)
    axes = from_array(array, spacing, axes).axes
    options.update({name: _open(options[name]) for name in COMPANIONS if options.get(name) is not None})
    if is_path(options.get("psf")):
        options["psf"] = read(options["psf"])

    if output is None:
        result, levels, plan = _map(command, array, spacing, axes, options)
    else:
        with contextlib.ExitStack() as stack:
            staged = [stack.enter_context(_stage(store.absolute(), force)) for store in stores]
            stack.enter_context(connect(scheduler, workers, options.get("threads", 1)))
            result, levels, plan = _map(command, array, spacing, axes, options)
            for lazy, name in zip((result, levels), staged, strict=False):
                lazy.rechunk(lazy.chunksize).to_zarr(str(name))
        result = zarr.open_array(output, mode="r")
    if isinstance(noise_map, MutableMapping):
        noise_map["noise_map"] = levels
    if isinstance(report, MutableMapping):
        report.update(plan)
    elif report is not None:
        Path(report).write_text(json.dumps(plan, indent=2) + "\n")
    return result


def denoise(image: Any, /, output: _options.Path | None = None, **options: Unpack[ChunkOptions]) -> Any:
    """hotv.denoise for a Dask array, a Zarr array or the name of one. The weights are those of the whole image.

    With `output`, it fills a Zarr store of that name and returns it: on `scheduler` (an address, a cluster or a
    client), or else on so many local `workers`. Without, it makes the automatic choices and returns a lazy Dask array.
    """
    return _run("denoise", image, output, dict(options))


def deconvolve(
    image: Any,
    /,
    output: _options.Path | None = None,
    *,
    psf: Any = None,
    psf_fwhm: _options.Numbers | None = None,
    psf_center: Sequence[int] | None = None,
    **options: Unpack[ChunkOptions],
) -> Any:
    """hotv.deconvolve, in the manner of `denoise`."""
    return _run("deconvolve", image, output, {**options, "psf": psf, "psf_fwhm": psf_fwhm, "psf_center": psf_center})
