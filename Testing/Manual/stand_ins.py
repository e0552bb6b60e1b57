"""Small files that stand in for those of the reader in the examples, under the names that the manual uses."""

import json
import math
import random
import re
import shlex
import shutil
import struct
from collections.abc import Callable
from pathlib import Path

import pages

HEAD = "hotv phantom head {} --size 24,24,12 --sigma 10"
# A name, and the commands that make it. They may use the names above them.
RECIPES: dict[str, list[str]] = {
    **{name: [HEAD.format(name)] for name in ("study/", "ct/", "pet/", "140kV/", "inhale/", "t1.nii.gz")},
    **{name: [HEAD.format(name) + " --seed 2"] for name in ("mr/", "exhale/")},
    "80kV/": ["hotv phantom enhanced-head 80kV/ --size 24,24,12 --sigma 10"],
    "two-energies/": [
        "mkdir two-energies",
        HEAD.format("two-energies/a/"),
        "hotv denoise two-energies/a/ two-energies/b/",
    ],
    "thick/": ["hotv phantom head thick/ --size 24,24,8 --sigma 5"],
    "result/": [HEAD.format("result/")],
    "baseline.nii.gz": ["hotv convert result/ baseline.nii.gz"],
    "photo.png": ["hotv phantom smooth photo.png --size 32,32 --sigma 5"],
    "patterns.tif": ["hotv phantom affine patterns.tif --size 12,12,40 --sigma 200"],
    "stack.tif": ["hotv phantom head stack.tif --size 24,24,12 --spacing 0.0001,0.0001,0.0003 --sigma 5"],
    "bead.tif": ["hotv psf bead.tif --na 1.4 --wavelength 520 --like stack.tif"],
    "dwi-study/": ["hotv phantom dti dwi-study/ --size 16,16,10 --format dicom"],
    "dwi.nii.gz": ["hotv convert dwi-study/ dwi.nii.gz"],
    "fit/": ["hotv dti dwi.nii.gz fit/"],
    "tensor.nii.gz": ["ls fit/", "cp fit/tensor.nii.gz ."],
    "v1.nii.gz": ["ls fit/", "cp fit/v1.nii.gz ."],
    "mrtrix-tensor.nii.gz": [
        "hotv dti dwi.nii.gz mrtrix/ --layout mrtrix",
        "cp mrtrix/tensor.nii.gz mrtrix-tensor.nii.gz",
    ],
    "gre-study/": ["hotv phantom qsm gre-study/ --size 32,32,26 --format dicom"],
    "gre/": ["hotv phantom qsm gre/ --size 32,32,26"],
    "phase.nii": ["ls gre/", "hotv convert gre/phase.nii.gz phase.nii"],
    "mag.nii": ["ls gre/", "hotv convert gre/magnitude.nii.gz mag.nii"],
    "scan.h5": ["ismrmrd_generate_cartesian_shepp_logan -m 32 -c 4 -o scan.h5"],
    "cine/": ["hotv phantom cine cine/ --size 64,64,8"],
    "tilts.mrc": [
        "hotv phantom tilt-series series/ --size 24,24,4",
        "cp series/haadf.mrc tilts.mrc",
        "cp series/haadf.rawtlt tilts.rawtlt",
    ],
    "both-scans/": ["hotv phantom mr-pet both-scans/ --size 64,64,2"],
    **{
        f"{name}.nii": ["ls both-scans/", f"hotv convert both-scans/{name}.nii.gz {name}.nii"]
        for name in ("counts", "attenuation", "randoms", "scatter")
    },
    "kspace.cfl": ["ls both-scans/", "cp both-scans/kspace.cfl both-scans/kspace.hdr ."],
    "photo.jpg": ["cp docs/samples/shapes.jpg photo.jpg"],
    "lossy/": ["ls study/", "mkdir lossy", "dcmcjpeg +ee study/IM00006.dcm lossy/a.dcm"],
    "book.djvu": ["ls photo.jpg", "c44 photo.jpg page.djvu", "djvm -c book.djvu page.djvu page.djvu"],
    "film.mpg": ["ffmpeg -f lavfi -i testsrc=size=48x32:duration=0.2 -c:v mpeg2video -pix_fmt yuv420p film.mpg"],
    "studies/": ["mkdir studies", HEAD.format("studies/a/")],
    "diffusion/": [
        "mkdir diffusion masks",
        "hotv phantom dti one/ --size 16,16,10",
        "hotv convert one/dwi.nii.gz diffusion/a.nii.gz",
        "cp one/mask.nii.gz masks/a.nii.gz",
    ],
}


class Absent(Exception):
    """A program that makes a stand-in is not installed."""


def write_array(name: Path, shape: list[int], values: list[complex]) -> None:
    name.with_suffix(".hdr").write_text(f"# Dimensions\n{' '.join(map(str, shape))}\n")
    name.write_bytes(b"".join(struct.pack("<2f", value.real, value.imag) for value in values))


class StandIns:
    """Makes each in one folder, when it is first asked for."""

    def __init__(self, folder: Path, programs: Path) -> None:
        self.folder = folder
        self._programs = programs
        self._made: set[str] = set()
        self._writers: dict[str, Callable[[], None]] = {
            "lesions.nii.gz": self._write_lesions,
            "counts.csv": self._write_counts,
            "stack.ome.tif": self._write_microscope_stack,
            "dataset/sub-01/": self._write_subject,
            "bids/": self._write_dataset,
            "radial.cfl": self._write_radial_scan,
            "perfusion.npy": self._write_frames,
        }

    def provide(self, command: pages.Command) -> None:
        for name in command:
            if name not in self._made and (name in RECIPES or name in self._writers):
                self._made.add(name)
                try:
                    self._writers[name]() if name in self._writers else self._run(*RECIPES[name])
                except Absent:
                    self._made.remove(name)
                    raise

    def _run(self, *lines: str) -> None:
        for command in map(shlex.split, lines):
            if command[0] != "hotv" and shutil.which(command[0]) is None:
                raise Absent(command[0])
            self.provide(command)
            pages.run(command, self.folder, self._programs)

    def _write_lesions(self) -> None:
        self._run("hotv convert t1.nii.gz lesions.nii")
        path, count = self.folder / "lesions.nii", 24 * 24 * 12
        holes = struct.pack(f"{count}f", *(voxel % 97 == 0 for voxel in range(count)))
        path.write_bytes(path.read_bytes()[: -len(holes)] + holes)
        self._run("hotv convert lesions.nii lesions.nii.gz")

    def _write_counts(self) -> None:
        (self.folder / "counts.csv").write_text(",".join(str(1000 + 7 * n % 40) for n in range(40)))

    def _write_microscope_stack(self) -> None:
        self._run("hotv convert stack.tif stack.ome.tif")
        path = self.folder / "stack.ome.tif"
        file = path.read_bytes()
        xml = file[file.index(b"<?xml") : file.index(b"</OME>") + 6]
        objective = b'<Instrument ID="Instrument:0"><Objective ID="Objective:0" LensNA="1.4"/></Instrument>'
        longer = xml.replace(b"<Image ", objective + b"<Image ").replace(
            b"<Channel ", b'<Channel EmissionWavelength="520" '
        )
        # The directory entry of the description gets the length and the place of the new text.
        entry = re.compile(rb"\x0e\x01\x02\x00.{4}" + re.escape(struct.pack("<I", file.index(xml))), re.DOTALL)
        moved = struct.pack("<2H2I", 270, 2, len(longer) + 1, len(file))
        path.write_bytes(entry.sub(lambda _: moved, file) + longer + b"\0")

    def _write_subject(self) -> None:
        self._run("ls gre/", "mkdir -p dataset/sub-01/anat")
        for source, part in (("phase", "phase"), ("magnitude", "mag")):
            self._run(f"hotv convert gre/{source}.nii.gz dataset/sub-01/anat/sub-01_part-{part}_MEGRE.nii.gz")

    def _write_dataset(self) -> None:
        self._run("mkdir -p bids/sub-01/anat", HEAD.format("bids/sub-01/anat/sub-01_T1w.nii.gz"))
        (self.folder / "bids/dataset_description.json").write_text(json.dumps({"Name": "One", "BIDSVersion": "1.9.0"}))

    def _write_radial_scan(self) -> None:
        """Of a Gaussian blob, by one coil."""
        noise = random.Random(1)
        angles = [math.pi * spoke / 24 for spoke in range(24)]
        points = [((n - 32) / 2 * math.cos(a), (n - 32) / 2 * math.sin(a), 0.0) for a in angles for n in range(64)]
        samples = [complex(100 * math.exp(-(x * x + y * y) / 8) + noise.gauss(), noise.gauss()) for x, y, _ in points]
        write_array(self.folder / "traj.cfl", [3, 64, 24], [complex(part) for point in points for part in point])
        write_array(self.folder / "radial.cfl", [1, 64, 24], samples)

    def _write_frames(self) -> None:
        self._run("ls cine/")
        header = b"{'descr': '<c8', 'fortran_order': False, 'shape': (8, 8, 64, 64), }".ljust(117) + b"\n"
        samples = (self.folder / "cine/kspace.cfl").read_bytes()
        (self.folder / "perfusion.npy").write_bytes(
            b"\x93NUMPY\1\0" + struct.pack("<H", len(header)) + header + samples
        )


def run_examples(page: Path, program: str, folder: Path, programs: Path) -> tuple[int, set[str]]:
    """Runs each block of a page on a fresh copy of the stand-ins. Returns the commands run and what was absent."""
    (folder / "stand-ins").mkdir()
    stand_ins = StandIns(folder / "stand-ins", programs)
    worked, _ = pages.find_worked_example(page)
    count, absent = 0, set()
    for number, block in enumerate(pages.find_blocks(page.read_text(encoding="utf-8"))):
        commands = []
        for command in (words for words in block if words[0] == program and block != worked):
            try:
                stand_ins.provide(command)
                commands.append(command)
            except Absent as error:
                absent.add(str(error))
        own = shutil.copytree(stand_ins.folder, folder / str(number), symlinks=True)
        for command in commands:
            try:
                pages.run(command, own, programs)
                count += 1
            except RuntimeError as error:
                if not (library := re.search(r"needs the library \w+", str(error))):
                    raise
                absent.add(library[0].split()[-1])
    return count, absent
