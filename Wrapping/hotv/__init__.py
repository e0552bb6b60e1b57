"""Higher-order total variation: denoising, deconvolution and reconstruction with nothing to tune.

Each function runs the subcommand of its name, with the same options and results. It takes a NumPy array with its
`spacing` and `axes`, or a nibabel, SimpleITK or itk image, and returns the same kind; a file's name gives an `Image`.
"""

from ._core import version as __version__
from ._decompression import decompress
from ._errors import Error, HOTVWarning, InputError, UsageError
from ._files import read, write
from ._image import Image
from ._motion import flow, stereo
from ._resonance import dti, mri, qsm
from ._restoration import deconvolve, denoise, dual_energy, inpaint, single_pixel, zoom
from ._tomography import mr_pet, pet, tomography

__all__ = [
    "Error",
    "HOTVWarning",
    "Image",
    "InputError",
    "UsageError",
    "__version__",
    "decompress",
    "deconvolve",
    "denoise",
    "dti",
    "dual_energy",
    "flow",
    "inpaint",
    "mr_pet",
    "mri",
    "pet",
    "qsm",
    "read",
    "single_pixel",
    "stereo",
    "tomography",
    "write",
    "zoom",
]
