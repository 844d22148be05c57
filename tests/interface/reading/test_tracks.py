"""Tracks from files."""

import numpy as np
import pytest

from wakeproof.derivations.errors import InputError
from wakeproof.reading.tracks import read_track

T = np.linspace(0, 10, 101)


def read(tmp_path, t, places, form="{:.6f}"):
    rows = [
        f"{time:g},{form.format(z.real)},{form.format(z.imag)}" for time, z in zip(t, places, strict=True)
    ]
    (tmp_path / "track.csv").write_text("\n".join(["time,x,y", *rows]))
    return read_track(tmp_path / "track.csv", 1, t[:1])


@pytest.mark.parametrize(("form", "within"), [("{:.17g}", 1e-7), ("{:.6g}", 1e-3), ("{:.3f}", 2e-2)])
def test_rounding_does_not_roughen_a_circle(tmp_path, form, within):
    t = np.linspace(7, 27, 1001)
    track, origin = read(tmp_path, t, 3 * np.exp(-0.4j * t), form)
    assert origin == 7
    assert track.speed(2 * T) == pytest.approx(1.2, abs=within)
    assert track.rate_of_turn(2 * T) == pytest.approx(-0.4, abs=within)
    assert track.acceleration(2 * T) == pytest.approx(0, abs=within)


def test_a_ship_at_rest_has_a_heading(tmp_path):
    track, _ = read(tmp_path, T, 2 * np.exp(0.05j * (T - 1).clip(0) ** 2))
    assert track.state(T[:5])[1] == pytest.approx(1j, abs=1e-3)
    assert track.acceleration(T[30:]) == pytest.approx(0.2, abs=1e-3)


def test_an_arc_may_follow_a_straight(tmp_path):
    track, _ = read(tmp_path, T, np.where(T < 5, T - 5, 2j - 2j * np.exp(0.5j * (T - 5))))
    assert track.curvature(np.array([2, 8])) == pytest.approx([0, 0.5], abs=1e-3)


@pytest.mark.parametrize(
    ("t", "places", "message"),
    [
        (T, T + 0.1j * (T - 5).clip(0), "line 52: the track has a corner of 5.71°"),
        (T, T + 0.1j * (T - 5.05).clip(0), "line 52: the track has a corner"),
        (T, np.abs(T - 5) + 0j, "line 52: the track has a corner of 180°"),
        (np.where(T == 5, 4.9, T), T + 0j, "line 52: the time 4.9 is repeated"),
        (np.where(T == 5, 4, T), T + 0j, "line 52: the time 4 is not after 4.9"),
        (T, T + 1.5j * (T - 5) ** 2 / (1 + (T - 5) ** 2), "line 52: the track turns on a radius of 0.33"),
        (T, 0j * T, "never moves"),
        (T[:3], T[:3] + 0j, "has 3 points"),
    ],
)
def test_a_bad_track_is_refused_by_its_line(tmp_path, t, places, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, t, places)
