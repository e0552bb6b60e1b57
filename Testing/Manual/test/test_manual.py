import os
import re
import tempfile
import unittest
from pathlib import Path

import pages
import stand_ins

PROGRAMS = Path(os.environ.get("HOTV_PROGRAMS", pages.ROOT / "build/bin"))
TASKS = (
    "denoising noise regularizers manifolds deconvolution reconstruction dti qsm mri tomography motion decompression"
)


def list_anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Text(unittest.TestCase):
    def test_links_lead_somewhere(self):
        for page in pages.PAGES:
            for name, anchor in re.findall(r"(?<![\[&])\]\(([^)# ]*)#?([^) ]*)\)", page.read_text()):
                with self.subTest(page=page.name, link=f"{name}#{anchor}"):
                    target = page.parent / name if name else page
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in list_anchors(target))

    def test_each_task_begins_with_an_example_its_picture_and_remedies(self):
        for task in TASKS.split():
            with self.subTest(task):
                page = pages.ROOT / f"docs/{task}.md"
                headings = re.findall(r"^## (.*)", page.read_text(), re.MULTILINE)
                self.assertEqual(headings[:2], ["An example", "When the result looks wrong"])
                _, pictures = pages.find_worked_example(page)
                self.assertTrue(pictures)
                for picture in pictures:
                    self.assertIn(f"](images/{picture})", page.read_text())

    def test_modes_and_benchmarks_exist(self):
        modes = re.findall(r"^#   \./quickstart ([a-z-]+)", (pages.ROOT / "quickstart").read_text(), re.MULTILINE)
        _, _, benchmarks = (pages.ROOT / "Testing/Benchmarks/run.py").read_text().partition("def main")
        for page in pages.PAGES:
            for mode, names in re.findall(r"\./quickstart ([a-z-]+)((?: [a-z_]+)*)", page.read_text()):
                with self.subTest(page=page.name, mode=mode, names=names):
                    self.assertIn(mode, modes)
                    if mode == "benchmark":
                        self.assertLessEqual(set(names.split()), set(re.findall(r"\w+", benchmarks)))

    def test_no_block_hides_a_call_from_the_tests(self):
        others = {"./quickstart", "cmake", "ctest", "pip", "conda", "source", "build/tests/IOTests"}
        for page in pages.PAGES:
            programs = {words[0] for block in pages.find_blocks(page.read_text()) for words in block}
            self.assertLessEqual(programs, {"hotv", "hotv-cohort"} | others, page.name)


class Examples(unittest.TestCase):
    """There is one test for each page that calls hotv. The calls of hotv-cohort run with the tests of the wheel."""

    def check(self, page):
        commands, pictures = pages.find_worked_example(page)
        with tempfile.TemporaryDirectory() as name:
            for command in commands:
                self.assertEqual(pages.run(command, Path(name), PROGRAMS), "")
            for picture in pictures:
                self.assertTrue(Path(name, picture).read_bytes().startswith(b"\x89PNG"))
        with tempfile.TemporaryDirectory() as name:
            count, absent = stand_ins.run_examples(page, "hotv", Path(name), PROGRAMS)
        self.assertGreater(len(commands) + count, 0)
        if absent:
            self.skipTest(f"the examples that need {', '.join(sorted(absent))} were left out")


for own in pages.PAGES:
    if re.search(r"^hotv ", own.read_text(), re.MULTILINE):
        setattr(Examples, f"test_{own.stem}", lambda self, page=own: self.check(page))
