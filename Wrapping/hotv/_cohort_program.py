"""Runs a subcommand of hotv on every study of a cohort, resumably, and writes one summary table."""

import argparse
import sys
from pathlib import Path
from typing import Any

from ._errors import Error, UsageError

EXAMPLES = """In the call, {input} is the study, {name} its name, and {output} that name under OUT.
Without {input}, the call gets the study and {output}.nii.gz or {output}/.

examples:
  hotv-cohort bids/ clean/ denoise --strength 0.7
  hotv-cohort --scheduler tcp://head:8786 studies/ maps/ dti --mask masks/{name}.nii.gz
  hotv-cohort studies/ clean/ denoise {input} {output}/ --series t1"""


def _show(row: dict[str, Any]) -> None:
    print(row["study"], row["status"], *filter(None, [row.get("message")]), sep=": ", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(
        "hotv-cohort", description=__doc__, epilog=EXAMPLES, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--pattern", metavar="GLOB", help="which paths below STUDIES are the studies")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster (default: local processes)")
    parser.add_argument("--workers", metavar="N", type=int, help="local processes (default: enough for all processors)")
    parser.add_argument("--threads", metavar="N", type=int, default=1, help="for each study (default 1)")
    parser.add_argument("--force", action="store_true", help="do every study again, and replace what is there")
    parser.add_argument("studies", metavar="STUDIES", help="a folder of studies or image files, or a BIDS folder")
    parser.add_argument("output", metavar="OUT", help="the folder for the results and summary.tsv")
    parser.add_argument("call", metavar="SUBCOMMAND ...", nargs=argparse.REMAINDER, help="with its options")
    arguments = parser.parse_args()
    try:
        from .cluster import run_cohort

        rows = run_cohort(**vars(arguments), observer=_show)
    except (Error, ImportError, OSError) as error:
        print(f"hotv-cohort: {error}", file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        print("hotv-cohort: interrupted; the same command goes on from here", file=sys.stderr)
        return 130
    done = sum(row["status"] == "done" for row in rows)
    print(f"{done} of {len(rows)} studies are done; see {Path(arguments.output, 'summary.tsv')}")
    return 0 if done == len(rows) else 1
