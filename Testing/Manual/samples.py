"""Makes the pictures in docs/samples, which the worked examples start from."""

from pathlib import Path
from typing import Any

import nibabel
import numpy as np
import numpy.typing as npt
from PIL import Image, ImageDraw
from scipy import ndimage

Array = npt.NDArray[Any]
SIDE = 256
Y, X = np.mgrid[:SIDE, :SIDE].astype(float)


def save(name: Path, values: Array, kind: type[np.integer[Any]] = np.uint8, **options: Any) -> None:
    Image.fromarray(values.clip(0, np.iinfo(kind).max).round().astype(kind)).save(name, **options)


def draw_shapes() -> Array:
    """Shaded balls on a shaded ground, in colour."""
    picture = np.stack([70 + 0.3 * Y, 110 + 0.2 * X, 200 - 0.45 * Y], axis=2)
    balls = ((90, 100, 62, (235, 90, 60)), (178, 160, 48, (250, 215, 80)), (70, 200, 30, (90, 200, 120)))
    for x, y, radius, color in balls:
        cover = (radius - np.hypot(X - x, Y - y) + 0.5).clip(0, 1)[..., None]
        light = 1 - 0.3 * (np.hypot(X - x + radius / 3, Y - y + radius / 3) / radius) ** 2
        picture += cover * (light[..., None] * color - picture)
    return np.asarray(picture)


def draw_strokes(random: np.random.Generator, count: int, width: int) -> Array:
    """Bent lines, from 0 to 1."""
    sheet = Image.new("L", (4 * SIDE, 4 * SIDE))
    for _ in range(count):
        heading = random.uniform(0, 2 * np.pi) + random.normal(0, 0.012) * np.arange(50)
        path = random.uniform(0, 4 * SIDE, 2) + 14 * np.cumsum([np.cos(heading), np.sin(heading)], axis=1).T
        ImageDraw.Draw(sheet).line([(x, y) for x, y in path], fill=255, width=width)
    return np.asarray(sheet.reduce(4)) / 255


def draw_scene(wall: tuple[float, float], disc: tuple[float, float], box: tuple[float, float]) -> Array:
    """Three textured layers, each moved by so many pixels. The wall is slanted."""
    random = np.random.default_rng(2)
    picture = np.zeros((SIDE, SIDE))
    for layer, (right, down) in enumerate((wall, disc, box)):
        grain = sum(size * ndimage.gaussian_filter(random.normal(size=X.shape), size, mode="wrap") for size in (1, 3))
        x, y = X - right * (1 + Y / SIDE if layer == 0 else 1), Y - down
        depth = (X + 1, 52 - np.hypot(x - 100, y - 95), 38 - np.maximum(abs(x - 175), abs(y - 175)))[layer]
        texture = (110, 170, 70)[layer] + 50 * ndimage.map_coordinates(grain, (y, x), mode="grid-wrap")
        picture += depth.clip(0, 1) * (texture - picture)
    return picture


def write_samples(folder: Path) -> None:
    random = np.random.default_rng(1)
    shapes = draw_shapes()
    save(folder / "shapes.jpg", shapes, quality=10)
    scratches = draw_strokes(random, 12, 18) > 0
    save(folder / "scratches.png", 255 * scratches)
    save(folder / "scratched.png", np.where(scratches[..., None], 255, shapes))
    save(folder / "photons.tif", 100 + 4 * random.poisson(40 * (shapes[..., 0] / 255) ** 3), np.uint16)

    light = draw_strokes(random, 40, 5) + 8 * (random.random(X.shape) < 0.0008)
    blurred = ndimage.gaussian_filter(light, 5 / np.sqrt(8 * np.log(2)))
    save(folder / "fibres.tif", 100 + random.poisson(1500 * blurred + 5) + random.normal(0, 2, X.shape), np.uint16)

    field = (
        (X + 0.5 * Y) / 25
        + 9 * np.exp(-(np.hypot(X - 110, Y - 120) ** 2) / 3000)
        + 2 * (np.hypot(X - 190, Y - 60) < 30)
    )
    phase = np.angle(np.exp(1j * (field + random.normal(0, 0.4, X.shape))))[::2, ::2]
    nibabel.Nifti1Image(phase.T.astype(np.float32), np.diag([-1, -1, 1, 1])).to_filename(folder / "phase.nii.gz")

    save(folder / "left.png", draw_scene((0, 0), (0, 0), (0, 0)))
    save(folder / "right.png", draw_scene((-3, 0), (-12, 0), (-19, 0)))
    save(folder / "moved.png", draw_scene((1, 0), (-4, 5), (3, -6)))
