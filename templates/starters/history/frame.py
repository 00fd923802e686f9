"""Sways a one-storey frame under a force that comes suddenly and stays. Units: N, m, kg, s."""

import sys

DAMPING = 0.05  # of critical
STEP = 0.001
STEPS_PER_ROW = 10
ROWS = 80

force, stiffness, mass = map(float, sys.argv[1:])
dashpot = 2 * DAMPING * (stiffness * mass) ** 0.5
sway = speed = 0.0
acceleration = force / mass
with open("history.csv", "w") as table:
    print("time,roof,shear", file=table)
    for step in range(1, ROWS * STEPS_PER_ROW + 1):  # Newmark's explicit scheme
        speed += STEP / 2 * acceleration
        sway += STEP * speed
        acceleration = (force - dashpot * speed - stiffness * sway) / (mass + STEP / 2 * dashpot)
        speed += STEP / 2 * acceleration
        if step % STEPS_PER_ROW == 0:
            print(f"{step * STEP:.2f},{sway:.8e},{stiffness * sway:.8e}", file=table)
