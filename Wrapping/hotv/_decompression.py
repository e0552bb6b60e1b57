"""Variational decompression."""

from typing import Literal, Unpack, cast

from ._call import OUTPUT, Call, is_path, to_word
from ._errors import UsageError
from ._image import Image
from ._options import Path, RegularizerOptions, WeightOptions


class DecompressionOptions(WeightOptions, RegularizerOptions, total=False):
    model: Literal["likely", "pure", "standard"]
    page: int
    tolerance: float
    max_iterations: int
    series: str | int
    slice_wise: bool
    resample: bool


def decompress(source: Path, /, **options: Unpack[DecompressionOptions]) -> Image:
    """Reads JPEG, JPEG 2000, DjVu, MPEG-2 or lossy DICOM as the most regular image that fits the file."""
    if not is_path(source):
        raise UsageError("decompress takes the name of a file, since pixels have lost the file's intervals")
    return cast(Image, Call("decompress").run([to_word(source), OUTPUT], options)["result"])
