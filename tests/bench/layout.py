"""A routed design of any size, with wires that run beside and across one another."""

import math
import random

SEGMENTS_IN_A_NET = 4


def design(segments: int) -> str:
    """Each net is a staircase between two pins, in its own slot of a grid. Its steps reach over the next slots."""
    draw = random.Random(1)
    count = segments // SEGMENTS_IN_A_NET
    side = math.isqrt(count) + 1
    pins, nets = [], []
    for number in range(count):
        row, column = divmod(number, side)
        x, y = 12000 * column + 2000 * (row % 6), 12000 * row + 2000 * (column % 6)
        right, up = (x + 12000 * draw.randint(0, 1) + 1000, y + 12000 * draw.randint(0, 1) + 1000)
        far = right + 24000
        pins += [f"- {name}{number} + NET n{number} + LAYER {layer} ( -200 -200 ) ( 200 200 ) + FIXED ( {place} ) N ;"
                 for name, layer, place in (("a", "metal2", f"{x} {y - 24000}"), ("b", "metal1", f"{far} {up}"))]
        nets.append(f"- n{number} + ROUTED metal2 ( {x} {y - 24000} ) ( * {y} ) v12 ( {right} * ) v12 ( * {up} ) v12 ( {far} * ) ;")
    return "\n".join(["DESIGN grid ; UNITS DISTANCE MICRONS 1000 ;", f"PINS {len(pins)} ;", *pins, "END PINS",
                      f"NETS {len(nets)} ;", *nets, "END NETS", "END DESIGN\n"])
