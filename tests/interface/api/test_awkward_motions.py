"""Starts and turns whose motion is singular, delayed or endless."""

import numpy as np
import pytest

from wakeproof import Hull, InputError, start, turn
from wakeproof.derivations.errors import Refusal

HULL = Hull("wigley", 1, 0.1, 0.0625)


@pytest.mark.parametrize(
    ("law", "times", "slopes"),
    [
        ("s^1.1", [0, 3e-14], [0, 1.1 * 1e-13**0.1]),
        ("Min(1, 3*s)", [0.1 - 1e-13, 0.1], [3, 0]),
        ("ceiling(2*s)/2", [0.01], [0]),
    ],
)
def test_inertia_follows_the_slope_of_the_law(law, times, slopes):
    unit = start(HULL, 1.2, 0, ramp=0.3, tol=1e-3).inertia[0]
    found = start(HULL, 1.2, times, ramp=0.3, law=law, tol=1e-3)
    assert found.inertia == pytest.approx(unit * np.array(slopes), rel=1e-12)


def test_a_start_may_be_delayed():
    late = start(HULL, 1.2, [0.2, 0.8], ramp=1, law="Max(0, 2*s - 1)", tol=1e-3)
    prompt = start(HULL, 1.2, [0, 0.3], ramp=0.5, tol=1e-3)
    assert np.all(np.abs(late.wave - prompt.wave) <= late.error + prompt.error)


@pytest.mark.parametrize(
    ("motion", "message"),
    [
        ({"ramp": 1, "law": "sqrt(s)"}, "infinite at t = 0"),
        ({"ramp": 0, "law": "s^2"}, "give a ramp"),
        ({"ramp": 1e20}, "too long"),
    ],
)
def test_a_start_without_an_answer_is_refused(motion, message):
    with pytest.raises(InputError, match=message):
        start(HULL, 1.2, [1, 0], **motion)


@pytest.mark.filterwarnings("ignore:yaw is reported")
def test_an_endless_turn_is_refused():
    with pytest.raises(Refusal, match="too long"):
        turn(HULL, speed=1.2, radius=3, times=1e25)


def test_no_amplitude_is_stated_before_the_expansion_holds():
    assert "too early" in start(HULL, 1.2, 1e-3, tol=1e-2).remarks[1]
