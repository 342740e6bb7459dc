import numpy as np
import pytest

from chipbench import InputError
from chipbench.catalog.instances import Catalog
from chipbench.problems.routing.generator import generate


def test_the_seed_decides_the_instance():
    assert generate(1, clusters=3).nodes == generate(1, clusters=3).nodes != generate(2, clusters=3).nodes


def test_ends_are_as_asked():
    cases = [generate(nodes=3, ends=ends) for ends in ("fixed", "start", "end", "free", "closed")]
    assert [(c.start, c.end) for c in cases] == [("S1", "S3"), ("S1", None), (None, "S3"), (None, None), ("S1", "S1")]


def test_asymmetry_gives_a_matrix_of_limited_size():
    matrix = np.array(generate(nodes=6, asymmetry=0.5).distances)
    assert (matrix != matrix.T).any()
    with pytest.raises(InputError, match="up to 2,000 nodes"):
        generate(nodes=2001, asymmetry=0.5)


def test_the_suites_span_the_sizes_and_mark_reconstructions(toy_registry):
    catalog = Catalog(toy_registry)
    sizes = [len(case.instance.nodes) for case in catalog.cases(["routes", "routes-large"])]
    assert (min(sizes), max(sizes)) == (5, 2000)
    assert all("reconstruction" in case.instance.origin for case in catalog.cases(["visits"]))
