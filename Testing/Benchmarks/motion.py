"""Optical flow beside scikit-image's TV-L1, and stereo beside OpenCV's semi-global matching."""

import time
from collections.abc import Iterator

import cv2
import numpy as np
from measuring import BINARIES, REAL_DATA, Array, Row, execute, load
from scipy.ndimage import map_coordinates
from skimage import color, data, io, registration

HOTV = BINARIES / "hotv"
PAIR = REAL_DATA / "stereo-motorcycle"
VIEWS = (PAIR / "motorcycle_left.png", PAIR / "motorcycle_right.png")


def move(photograph: Array, seed: int, reach: float = 4) -> tuple[Array, Array, Array]:
    """Two noisy frames and their flow (x, y): three boxes, each with its own affine motion, over a background's."""
    generator = np.random.default_rng(seed)
    rows, columns = photograph.shape[:2]
    y, x = np.indices((rows, columns))
    places = np.stack([np.ones(x.shape), 2 * x / columns - 1, 2 * y / rows - 1], -1)
    flow = places @ generator.uniform(-reach, reach, (3, 2))
    second = photograph.astype(float)

    def sample(image: Array, at: Array) -> Array:
        where = [y + at[..., 1], x + at[..., 0]]
        return np.stack([map_coordinates(image[..., c], where, mode="mirror") for c in range(image.shape[2])], -1)

    first = sample(second, flow)
    for _ in range(3):
        # A box shows another part of the photograph, and hides what is behind it in both frames.
        middle, half = generator.uniform(-0.6, 0.6, 2), generator.uniform(0.15, 0.4, 2)
        layer = np.roll(photograph.astype(float), (rows // 3, int(generator.integers(columns))), (0, 1))
        own = places @ generator.uniform(-reach, reach, (3, 2))
        after = (abs(places[..., 1:] - middle) < half).all(-1)
        before = (abs(places[..., 1:] + 2 * own / (columns, rows) - middle) < half).all(-1)
        second[after], first[before], flow[before] = layer[after], sample(layer, own)[before], own[before]
    first, second = (np.rint(frame + generator.normal(0, 1, frame.shape)).clip(0, 255) for frame in (first, second))
    return first.astype(np.uint8), second.astype(np.uint8), flow


def compare_flows(label: str, first: Array, second: Array, truth: Array) -> Row:
    io.imsave("first.png", first)
    io.imsave("second.png", second)
    seconds = min(execute(HOTV, "flow", "first.png", "second.png", "out.flo", "--force").seconds for _ in range(3))
    ours = np.fromfile("out.flo", np.float32, offset=12).reshape(truth.shape)
    greys = [color.rgb2gray(frame).astype(np.float32) for frame in (first, second)]
    start = time.perf_counter()
    theirs = np.stack(registration.optical_flow_tvl1(*greys)[::-1], -1)
    peer = time.perf_counter() - start
    own, other = (np.linalg.norm(flow - truth, axis=-1)[np.isfinite(truth[..., 0])].mean() for flow in (ours, theirs))
    return (
        f"`flow` on {label}, beside scikit-image's TV-L1",
        f"{own:.2f} px, {seconds:.2f} s; peer {other:.2f} px, {peer:.2f} s",
        f"{own / other:.2f} of its error, {seconds / peer:.2f} of its time",
    )


def flow(_: Array) -> Iterator[Row]:
    for seed, name in enumerate(("astronaut", "coffee", "chelsea"), 100):
        yield compare_flows(f"the {name} photograph", *move(getattr(data, name)(), seed))
    if PAIR.exists():
        disparity = np.load(PAIR / "motorcycle_disp.npz")["arr_0"]
        left, right = map(io.imread, VIEWS)
        yield compare_flows("the motorcycle pair", left, right, np.stack([-disparity, np.zeros_like(disparity)], -1))


def stereo(_: Array) -> Iterator[Row]:
    if not PAIR.exists():
        return
    truth = np.load(PAIR / "motorcycle_disp.npz")["arr_0"]

    def describe(disparity: Array) -> str:
        errors = abs(disparity - truth)[np.isfinite(truth)]
        return f"{100 * np.mean(errors > 2):.1f} % and {100 * np.mean(errors > 0.5):.0f} %"

    for options in ("", "--regularizer tv"):
        run = execute(HOTV, "stereo", *VIEWS, "out.nii", "--max-disparity", "64", "--force", *options.split())
        yield f"`stereo {options}`", f"{run.seconds:.1f} s, {run.peak_bytes >> 20} MiB", describe(load("out.nii").T)

    # The peer leaves a margin of one range unmatched, so the views get one. Its gaps take the lower neighbour.
    views = [np.pad(io.imread(view), ((0, 0), (64, 0), (0, 0)), "edge") for view in VIEWS]
    matcher = cv2.StereoSGBM_create(0, 64, 3, 8 * 27, 32 * 27, 1, 0, 10, 100, 2, cv2.STEREO_SGBM_MODE_HH)
    start = time.perf_counter()
    found = matcher.compute(*views)[:, 64:] / 16
    seconds = time.perf_counter() - start

    def fill(rows: Array) -> Array:
        last = np.maximum.accumulate(np.where(rows >= 0, np.arange(rows.shape[1]), 0), 1)
        return np.take_along_axis(np.where(rows >= 0, rows, 64), last, 1)

    filled = np.minimum(fill(found), fill(found[:, ::-1])[:, ::-1])
    yield "OpenCV's semi-global matching, with its gaps filled", f"{seconds:.1f} s", describe(filled)
