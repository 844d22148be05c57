"""Where a ship meets the waves that it made long ago, by rays: enough to tell how short they are, and how strong.

A wave that has come the distance r at this age has the group velocity r/age. It was made in earnest only if the
ship was then nearing the place at twice that, the phase velocity, or if that was the start.
"""

import numpy as np

from wakeproof.numeric.hull.ship import Ship
from wakeproof.numeric.quadrature import Array
from wakeproof.numeric.turn.motion import Track


def meetings(ship: Ship, track: Track, times: Array) -> list[tuple[Array, Array]]:
    """For each time, the wave numbers met, and each one's strength as a share of the spectrum beyond it."""
    grid = track.grid(times[-1])
    there, former, speed, _ = track.state(grid)
    run = np.concatenate([[0], np.cumsum(np.abs(np.diff(there)))])
    # The ends of the hull run outside the track of its middle.
    width = ship.length**2 * np.abs(track.curvature(grid)) / 8
    found = []
    for time, here, heading in zip(times, *track.state(times)[:2], strict=True):
        past = slice(np.searchsorted(run, np.interp(time, grid, run) - 2 * ship.length))
        apart, ages = here - there[past], time - grid[past]
        lag = speed[past] * (apart / former[past]).real * ages - 2 * np.abs(apart) ** 2
        met = np.flatnonzero(np.diff(lag > 0, prepend=~(lag[:1] > 0)))
        apart, ages, then = apart[met], ages[met], former[met]
        r = np.abs(apart) + width[met] + ship.length / 2 * np.abs((heading / then).imag) + 1e-9 * ship.length
        k = ship.g * ages**2 / (4 * r**2)
        # A hull makes and feels a wave less, the further that is from its beam.
        abeam = np.sqrt(ship.g / k) / track.fastest + 4 * width[met] / ship.length
        slants = [np.minimum(1, abeam * r / (np.abs((apart / way).real) + 1e-100)) for way in (heading, then)]
        # Only a narrow range of k is in step; and the start is one instant, where the others are a stretch.
        narrow = np.minimum(1, np.sqrt(4 * np.pi / (k * r)))
        found.append((k, 2 * narrow * slants[0] * slants[1] * np.where(met, 1, narrow * slants[1])))
    return found
