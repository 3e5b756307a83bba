import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

import railplanner


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions and under TYPE_CHECKING count. A CycleError names the circle."""
    graph = grimp.build_graph("railplanner", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())
    assert order.index("railplanner.gui.chart.pane") < order.index("railplanner.gui.chart.feature")


def test_no_two_public_classes_share_a_name():
    source = "".join(file.read_text("utf-8") for file in Path(railplanner.__file__).parent.rglob("*.py"))
    names = Counter(re.findall(r"^class ([A-Z]\w*)", source, re.MULTILINE))
    assert [name for name, count in names.items() if count > 1] == []
