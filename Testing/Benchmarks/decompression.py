"""Decompression beside the standard decoder of each format."""

import gzip
import subprocess
import timeit
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from measuring import BINARIES, Array, Row, execute
from PIL import Image
from scipy.ndimage import affine_transform
from skimage import data, metrics

HOTV = BINARIES / "hotv"

FOOTAGE = Path("/usr/share/doc/opencv-doc/opencv4/html")

# The encoder, from in.ppm; its settings from strong to mild; and the decoder, to standard.ppm.
FORMATS = {
    "JPEG": ("cjpeg -baseline -outfile in.jpg -quality {} in.ppm", (10, 50, 90), "djpeg -outfile standard.ppm in.jpg"),
    "JPEG 2000, 9/7": (
        "opj_compress -i in.ppm -o in.jp2 -I -r {}",
        (100, 30, 8),
        "opj_decompress -i in.jp2 -o standard.ppm",
    ),
    "JPEG 2000, 5/3": (
        "opj_compress -i in.ppm -o in.jp2 -r {}",
        (100, 30, 8),
        "opj_decompress -i in.jp2 -o standard.ppm",
    ),
    "DjVu": ("c44 -slice {} in.ppm in.djvu", (78, 95, 115), "ddjvu -format=ppm in.djvu standard.ppm"),
}


def call(command: str) -> None:
    subprocess.run(command.split(), check=True, capture_output=True)


def measure_gain(ours: Array, theirs: Array, truth: Array) -> Array:
    """In PSNR and SSIM, and the standard's PSNR. The last axis is channels or frames."""
    psnr = [metrics.peak_signal_noise_ratio(truth, result) for result in (ours, theirs)]
    ssim = [metrics.structural_similarity(truth, result, channel_axis=-1) for result in (ours, theirs)]
    return np.array([psnr[0] - psnr[1], ssim[0] - ssim[1], psnr[1]])


def describe(gains: list[Array]) -> tuple[str, str]:
    mean = np.mean(gains, 0)
    return f"from {mean[2]:.1f} dB", f"{mean[0]:+.2f} dB (least {np.min(gains, 0)[0]:+.2f}), SSIM {mean[1]:+.4f}"


def pictures(_: Array) -> Iterator[Row]:
    for name, (encoder, settings, decoder) in FORMATS.items():
        coded = next(word for word in decoder.split() if word.startswith("in."))
        for setting in settings:
            gains = []
            for truth in (data.chelsea(), data.coffee(), data.immunohistochemistry()):
                Image.fromarray(truth).save("in.ppm")
                call(encoder.format(setting))
                call(decoder)
                execute(HOTV, "decompress", coded, "out.png", "--force")
                gains.append(measure_gain(np.array(Image.open("out.png")), np.array(Image.open("standard.ppm")), truth))
            yield f"{name} at {setting}", *describe(gains)


def make_pan(photograph: Array, frames: int = 24) -> None:
    """Writes truth.y4m, of 320 x 240: a pan with a slow zoom, and a disc that crosses it."""
    generator = np.random.default_rng(1)
    y, x = np.indices((240, 320))
    with Path("film.rgb").open("wb") as film:
        for n in range(frames):
            frame = affine_transform(photograph * 1.0, np.diag([1 + n / 600] * 2 + [1]), (0.4 * n, 1.3 * n, 0), order=3)
            frame = frame[:240, :320]
            disc = np.hypot(x - 60 - 5 * n, y - 90 - 2 * n) < 45
            frame[disc] = np.roll(photograph[:-241:-1, :320], (2 * n, 5 * n), (0, 1))[disc]
            film.write(np.rint(frame + generator.normal(0, 1, frame.shape)).clip(0, 255).astype(np.uint8).tobytes())
    call("ffmpeg -y -f rawvideo -pix_fmt rgb24 -s 320x240 -i film.rgb -pix_fmt yuv420p truth.y4m")


def shrink_footage(name: str) -> None:
    """Writes truth.y4m, at half the size, which hides most of the clip's own compression."""
    Path("clip.mp4").write_bytes(gzip.decompress((FOOTAGE / f"{name}.mp4.gz").read_bytes()))
    call("ffmpeg -y -i clip.mp4 -vf trim=start_frame=60,setpts=N/25/TB,scale=320:240 -r 25 -frames:v 24 truth.y4m")


def read_film(name: str) -> Array:
    """Frames last, with the chroma below the luma."""
    frames = np.frombuffer(Path(name).read_bytes().partition(b"\n")[2], np.uint8).reshape(-1, 6 + 360 * 320)
    return frames[:, 6:].reshape(-1, 360, 320).transpose(1, 2, 0)


def films(label: str, make_truth: Callable[[Any], None], scenes: Sequence[Any], model: str = "likely") -> Iterator[Row]:
    for setting in ("-q:v 24", "-q:v 8", "-q:v 2", "-b:v 200k") if model == "likely" else ("-q:v 24",):
        gains = []
        for scene in scenes:
            make_truth(scene)
            call(f"ffmpeg -y -i truth.y4m -c:v mpeg2video -g 12 -bf 2 {setting} in.m2v")
            call("ffmpeg -y -i in.m2v -fps_mode passthrough standard.y4m")
            run = execute(HOTV, "decompress", "in.m2v", "out.y4m", "--force", "--model", model)
            gains.append(measure_gain(*map(read_film, ("out.y4m", "standard.y4m", "truth.y4m"))))
        start, result = describe(gains)
        name = f"MPEG-2, {label} at {setting[5:]}" + (", pure model" if model == "pure" else "")
        yield name, f"{start}; {run.seconds / 24:.2f} s a frame, {run.peak_bytes >> 20} MiB", result


def video(_: Array) -> Iterator[Row]:
    yield from films("footage", shrink_footage, ("box", "cup"))
    yield from films("pans", make_pan, (data.chelsea(), data.coffee()))
    yield from films("footage", shrink_footage, ("box", "cup"), "pure")


def large_jpeg(_: Array) -> Iterator[Row]:
    Image.fromarray(np.pad(data.coffee(), ((0, 2600), (0, 3400), (0, 0)), "symmetric")).save("in.ppm")
    for quality in (50, 90):
        call(FORMATS["JPEG"][0].format(quality))
        theirs = float(np.median(timeit.repeat(lambda: call(FORMATS["JPEG"][2]), number=1, repeat=5)))
        run = execute(HOTV, "decompress", "in.jpg", "out.png", "--force", "--max-memory", "200M")
        yield (
            f"JPEG of 12 megapixels at {quality} into PNG under `--max-memory 200M`, beside `djpeg`",
            f"{run.seconds:.1f} s, {run.peak_bytes >> 20} MiB; peer {theirs:.3f} s",
            f"{run.seconds / theirs:.0f} times as long",
        )
