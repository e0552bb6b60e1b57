#!/usr/bin/python3
"""Draws the pictures in docs/images. Most are the previews of the worked examples, run as the manual has them."""

import contextlib
import subprocess
import tempfile
from pathlib import Path

import nibabel
import numpy as np
from pages import PAGES, ROOT, find_worked_example, run
from PIL import Image, ImageDraw
from samples import write_samples

PHANTOMS = ("affine", "waves", "texture", "head")
REGULARIZERS = ("tv", "tv --order 2", "ictv", "tgv", "tgv --order 3", "oscillation-ictgv")
SIDE = 160
CAPTION = 16
GAP = 4


def hotv(words: str) -> None:
    subprocess.run([ROOT / "build/bin/hotv", *words.split(), "--force", "--quiet"], check=True)


def draw_before_and_after() -> None:
    side = 256
    sheet = Image.new("L", (2 * side + GAP, side + CAPTION), 255)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        hotv(f"phantom head before.nii --size {side},{side},180 --sigma 30")
        hotv("denoise before.nii after.nii")
        for column, (name, caption) in enumerate((("before.nii", "noisy"), ("after.nii", "hotv denoise"))):
            section = np.asarray(nibabel.load(name).dataobj)[:, :, 96].T
            ImageDraw.Draw(sheet).text((column * (side + GAP), 3), caption, fill=0)
            sheet.paste(
                Image.fromarray(section.clip(0, 255).round().astype(np.uint8)), (column * (side + GAP), CAPTION)
            )
    sheet.save(ROOT / "docs/images/before-after.png", optimize=True)


def draw_regularizers() -> None:
    columns = ("noisy", *REGULARIZERS)
    sheet = Image.new("L", (len(columns) * (SIDE + GAP) + GAP, len(PHANTOMS) * (SIDE + CAPTION + GAP)), 255)
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for row, phantom in enumerate(PHANTOMS):
            make = f"phantom {phantom} --size {SIDE},{SIDE}"
            hotv(f"{make} truth.nii")
            hotv(f"{make} noisy.nii --sigma 12.75")
            truth = np.asarray(nibabel.load("truth.nii").dataobj).squeeze()
            for column, name in enumerate(columns):
                if column > 0:
                    hotv(f"denoise noisy.nii out.nii --regularizer {name}")
                image = np.asarray(nibabel.load("out.nii" if column > 0 else "noisy.nii").dataobj).squeeze()
                psnr = 10 * np.log10(255**2 / np.mean((image - truth) ** 2))
                left, top = GAP + column * (SIDE + GAP), row * (SIDE + CAPTION + GAP)
                ImageDraw.Draw(sheet).text((left, top + 3), f"{name}  {psnr:.1f} dB", fill=0)
                sheet.paste(Image.fromarray(image.T.clip(0, 255).round().astype(np.uint8)), (left, top + CAPTION))
    sheet.save(ROOT / "docs/images/regularizers.png", optimize=True)


def draw_worked_examples() -> None:
    for commands, pictures in map(find_worked_example, PAGES):
        with tempfile.TemporaryDirectory() as folder:
            for command in commands:
                run(command, Path(folder), ROOT / "build/bin")
            for picture in pictures:
                Image.open(Path(folder, picture)).save(ROOT / "docs/images" / picture, optimize=True)


if __name__ == "__main__":
    write_samples(ROOT / "docs/samples")
    draw_worked_examples()
    draw_before_and_after()
    draw_regularizers()
