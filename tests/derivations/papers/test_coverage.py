import runpy
from pathlib import Path

import pytest

import wakeproof
from wakeproof.derivations.papers import paper_names


def labels_with_a_second_route(name):
    path = Path(__file__).with_name(f"test_{name}.py")
    members = runpy.run_path(str(path)) if path.exists() else {}
    tests = [member for key, member in members.items() if key.startswith("test_")]
    return {
        mark.args[0] for test in tests for mark in getattr(test, "pytestmark", []) if mark.name == "refutes"
    }


@pytest.mark.parametrize("name", paper_names())
def test_every_claim_with_a_correction_has_a_second_route(name):
    corrected = {claim.label for claim in wakeproof.load_paper(name).claims if claim.correction is not None}
    assert labels_with_a_second_route(name) == corrected
