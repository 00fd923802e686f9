"""Drains a cylindrical tank through an outlet in its floor, layer by layer."""

import argparse
import math

GRAVITY = 9.81  # m/s^2
LAYERS = 1000


def draining_time(tank: float, outlet: float, level: float, discharge: float) -> float:
    time = 0.0
    for layer in range(LAYERS):
        low, high = level * layer / LAYERS, level * (layer + 1) / LAYERS
        jet_speed = (math.sqrt(2 * GRAVITY * low) + math.sqrt(2 * GRAVITY * high)) / 2
        time += (high - low) * (tank / outlet) ** 2 / (discharge * jet_speed)
    return time


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for option in ("--tank", "--outlet", "--level", "--discharge"):
        parser.add_argument(option, type=float, required=True)
    print(f"empty after {draining_time(**vars(parser.parse_args()))} s")
