"""Work beyond one machine, on Dask: arrays in chunks, and cohorts of studies. It needs the extra: hotv[dask]."""

try:
    import distributed  # noqa: F401
except ImportError as error:
    raise ImportError("hotv.cluster needs Dask: install the package with its extra, hotv[dask]") from error

from ._chunks import deconvolve, denoise
from ._cohort import run_cohort

__all__ = ["deconvolve", "denoise", "run_cohort"]
