from shared_data import ROOT

HEAD = """
import pytest
from hypothesis import given, settings
from lconvex.properties import *
from lconvex.structures import is_l_convex
"""


def test_claims_are_collected_whatever_their_names(pytester):
    pytester.makepyfile(test_claims=(ROOT / "examples" / "conjectures.py").read_text())
    result = pytester.runpytest_subprocess("--lconvex-examples=5")
    result.assert_outcomes(passed=1, failed=2)
    result.stdout.fnmatch_lines(["minimum_is_l_convex: refuted", "witness of size 3*"])


def test_only_the_expected_verdict_passes(pytester):
    pytester.makepyfile(
        HEAD
        + """
@claim(over=families.tree_grids)
def vacuous(space, g):
    return implies(g < g, True)

@claim(over=families.tree_grids)
def endless(space):
    while True:
        pass

@claim(over=families.tree_grids)
def mistaken(space, g):
    return not l_convex(g)

@claim(over=families.tree_grids, expected="refuted")
def test_slip(space, g):
    return l_convex(g)

@claim(over=families.tree_grids)
@pytest.mark.skip
def skipped(space):
    return False

@settings(max_examples=5, deadline=None)
@given(strategies.l_convex_functions(strategies.tree_grids(max_size=6)))
def test_plain_given(g):
    assert is_l_convex(g)
"""
    )
    options = ["--lconvex-engine=certify", "--lconvex-max-size=3", "--lconvex-timeout=3"]
    result = pytester.runpytest_subprocess(*options)
    result.assert_outcomes(passed=2, failed=3, skipped=1)
    result.stdout.fnmatch_lines(["vacuous: vacuous", "endless: unknown", "*line 17, in the claim*"])


def test_a_mark_above_the_claim_does_not_hide_it(pytester):
    pytester.makepyfile(
        HEAD + "@pytest.mark.xfail\n@claim(over=[1])\ndef hidden(n):\n    return False"
    )
    pytester.runpytest_subprocess().stdout.fnmatch_lines(["*put @pytest.mark.xfail below @claim*"])
