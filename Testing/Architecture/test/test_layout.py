import shutil
import tempfile
import unittest
from pathlib import Path

import layout

ROOT = Path(__file__).resolve().parents[3]
needs_ctags = unittest.skipUnless(shutil.which("ctags"), "Universal Ctags is not installed")


class ThisTree(unittest.TestCase):
    maxDiff = None

    @needs_ctags
    def test_no_name_is_defined_twice(self):
        self.assertEqual(layout.find_twice_defined(ROOT), [])

    def test_headers_lie_where_they_belong(self):
        self.assertEqual(layout.find_misplaced_headers(ROOT), [])

    def test_every_filter_is_held_to_the_contract(self):
        self.assertEqual(layout.find_filters_without_contract(ROOT), [])

    def test_table_sources_and_diagram_agree(self):
        self.assertEqual(layout.find_false_dependencies(ROOT), [])


class PlantedFaults(unittest.TestCase):
    def plant(self, files):
        root = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for name, text in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text)
        return root

    @needs_ctags
    def test_twins_are_found_unless_they_are_private_or_overloads(self):
        for first, second, count in [
            ("class Twin { int a; };", "struct Twin { double b; };", 1),
            ("inline int Twin(int a) { return 1; }", "inline int Twin(int b) { return 2; }", 1),
            ("inline constexpr int Twin = 1;", "inline constexpr int Twin = 2;", 1),
            ("inline int Twin(int a) { return 1; }", "inline int Twin(float a) { return 2; }", 0),
            ("namespace { class Twin {}; }", "namespace { class Twin {}; }", 0),
        ]:
            texts = [f"namespace hotv::detail\n{{\n{text}\n}}\n" for text in (first, second)]
            root = self.plant({"Modules/A/src/a.h": texts[0], "Modules/B/src/b.h": texts[1]})
            self.assertEqual(len(layout.find_twice_defined(root)), count, first)

    def test_headers(self):
        root = self.plant({"Modules/A/include/a.h": "namespace hotv::detail\n{}", "Modules/B/src/a.h": ""})
        self.assertEqual(
            layout.find_misplaced_headers(root),
            [
                "Modules/A/include/a.h holds only detail, and belongs in detail/",
                "Modules/B/src/a.h has the name of Modules/A/include/a.h",
            ],
        )

    def test_contract(self):
        root = self.plant(
            {
                "Modules/A/include/a.h": "HOTV_FILTER(AImageFilter, B); HOTV_FILTER(MegaAImageFilter, B);",
                "Testing/Contract/aCases.h": "Case<MegaAImageFilter<Volume>>",
            }
        )
        self.assertEqual(layout.find_filters_without_contract(root), ["AImageFilter"])

    def test_dependencies(self):
        root = self.plant(
            {
                "CMake/ModuleTable.cmake": "hotv_declare_module(Core)\nhotv_declare_module(B USES Core LINKS X)\n",
                "Modules/Core/include/a.h": '#include "b.h"\n#include <itkImage.h>\n',
                "Modules/B/include/b.h": "",
                "docs/architecture.md": "  Core --> B\n",
            }
        )
        self.assertEqual(
            layout.find_false_dependencies(root),
            [
                "B declares Core, which it does not include",
                "Core includes B, which it does not declare",
                "Core includes ITK",
                "the diagram has Core --> B, which is not so",
                "the diagram lacks B --> Core",
            ],
        )
