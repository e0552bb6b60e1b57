"""Reads and writes what the program does."""

from typing import Any, cast

from ._call import OUTPUT, Call, to_word
from ._image import Image
from ._options import Numbers, OutputType, Path


def read(path: Path, *, series: str | int | None = None, resample: bool = False, slice_wise: bool = False) -> Image:
    """Reads an image file, a DICOM file or a DICOM folder, with the axes (t, z, y, x, c) as far as it has them."""
    options = {"series": series, "resample": resample, "slice_wise": slice_wise}
    return cast(Image, Call("convert").run([to_word(path), OUTPUT], options)["result"])


def write(
    image: Any,
    path: Path,
    *,
    spacing: Numbers | None = None,
    axes: str | None = None,
    force: bool = False,
    output_type: OutputType | None = None,
) -> None:
    """Writes an image whole or not at all. The name picks the format; a string that ends in / is a DICOM series."""
    call = Call("convert")
    call.run(
        [call.add_main("image", image, spacing, axes), to_word(path)], {"force": force, "output_type": output_type}
    )
