"""A history on a curved track against its last instant alone, in processor time."""

import math
import resource
import warnings

import numpy as np
from timing import cpu_seconds

import wakeproof

HULL = wakeproof.Hull("wigley", 1, 0.1, 0.0625)
SPEED = 0.35 * math.sqrt(9.80665)


def cost(times, **path):
    return cpu_seconds(lambda: wakeproof.turn(HULL, SPEED, times=times, **path))


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "yaw is reported")
    straight = wakeproof.michell(HULL, speed=[SPEED]).columns["resistance"][0]
    cost([1], radius=100)
    for path, lengths in (
        ({"radius": 10}, 30),
        ({"radius": 1000}, 30),
        ({"parabola": 5}, 30),
        ({"radius": 1}, 10),
    ):
        times = np.linspace(0, lengths / SPEED, 201)[1:]
        (one, _), (many, result) = cost(times[-1:], **path), cost(times, **path)
        print(
            f"{path}, {lengths} lengths: one instant {one:.2g} s; 200 instants {many:.3g} s; {many / one:.2g} times;"
            f" error up to {max(result.columns['error']) / straight:.1e} of the straight-course resistance",
            flush=True,
        )
    print(f"The process reached {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
