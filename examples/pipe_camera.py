#!/usr/bin/env python3
"""Sends any depth camera to telemesh through a pipe, as docs/devices.md describes.

    examples/pipe_camera.py | telemesh node URL --source -

As it is, it films a ball that swings before a wall. For a real camera, replace CAMERA and frames().
Only frames may go to stdout: print with file=sys.stderr.
"""

import argparse
import itertools
import json
import math
import signal
import struct
import sys
import time
from collections.abc import Iterator

WIDTH, HEIGHT = 160, 120
LENS = {"width": WIDTH, "height": HEIGHT, "fx": 140, "fy": 140, "cx": 79.5, "cy": 59.5}

# One camera of rig.json. Add "color" and "color_from_depth" if colour has a lens of its own.
CAMERA = {"depth_unit_m": 0.001, "depth": LENS}


def frames() -> Iterator[tuple[int, bytes, bytes]]:
    """Yields each frame's time in microseconds, its 16-bit depth and its RGB.

    From NumPy arrays, these are depth.astype("<u2").tobytes() and rgb.tobytes().
    """
    for index in itertools.count():
        timestamp_us = time.monotonic_ns() // 1000
        ball_x = 0.5 * math.sin(index / 15)
        depth, rgb = bytearray(), bytearray()
        for y, x in itertools.product(range(HEIGHT), range(WIDTH)):
            ray_x, ray_y = (x - LENS["cx"]) / LENS["fx"], (y - LENS["cy"]) / LENS["fy"]
            # Where the ray meets a ball of radius 0.4 m at (ball_x, 0, 2).
            a, b = ray_x * ray_x + ray_y * ray_y + 1, ray_x * ball_x + 2
            square = b * b - a * (ball_x * ball_x + 2 * 2 - 0.4 * 0.4)
            z_m = (b - math.sqrt(square)) / a if square > 0 else 3
            depth += struct.pack("<H", round(1000 * z_m))
            rgb += b"\xe6\x78\x28" if square > 0 else b"\x50\x64\x8c"
        yield timestamp_us, bytes(depth), bytes(rgb)
        time.sleep(max(0, timestamp_us / 1e6 + 1 / 30 - time.monotonic()))


def main() -> None:
    parser = argparse.ArgumentParser(description="Writes a camera's frames to stdout.")
    parser.add_argument("--frames", type=int, help="stop after so many")
    count = parser.parse_args().frames
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # End quietly when the node does.

    out = sys.stdout.buffer
    out.write(f"telemesh-pipe 1\n{json.dumps(CAMERA)}\n".encode())
    for timestamp_us, depth, rgb in itertools.islice(frames(), count):
        out.write(f"frame {timestamp_us} rgb8 {len(rgb)}\n".encode() + depth + rgb)
        out.flush()


if __name__ == "__main__":
    main()
