"""The families of flows by name, and the sequence of draws from them."""

from dataclasses import dataclass
from random import Random
from typing import Optional, Sequence

from pipelines.error_bars import bodies, ducts, held_out, moving_walls, porous, unsteady
from pipelines.error_bars.case import Family, Problem, log_uniform

DEVELOPMENT: dict[str, Family] = {
    "channel": ducts.channel,
    "pipe": ducts.pipe,
    "duct": ducts.duct,
    "slit": porous.slit,
    "cylinder-array": porous.cylinder_array,
    "sphere-array": porous.sphere_array,
    "taylor-couette": moving_walls.taylor_couette,
    "pulsatile": unsteady.pulsatile,
    "decay": unsteady.decay,
    "cylinder-in-channel": bodies.cylinder_in_channel,
    "sphere": bodies.sphere,
    "disc": bodies.disc,
    "spheroid": bodies.spheroid,
    "triangular-duct": ducts.triangular_duct,
    "finned-pipe": ducts.finned_pipe,
    "eccentric-bearing": moving_walls.eccentric_bearing,
    "womersley": unsteady.womersley,
    "cylinder-between-walls": moving_walls.cylinder_between_walls,
    "eccentric-annulus": ducts.eccentric_annulus,
    "spherical-couette": moving_walls.spherical_couette,
    "sphere-pair": bodies.sphere_pair,
    "rocking-drum": unsteady.rocking_drum,
}
HELD_OUT: dict[str, Family] = {
    "elliptic-duct": held_out.elliptic_duct,
    "rod-bundle": held_out.rod_bundle,
    "sphere-in-pipe": held_out.sphere_in_pipe,
    "kovasznay": held_out.kovasznay,
}
FAMILIES = {**DEVELOPMENT, **HELD_OUT}
GROUPS = {"development": list(DEVELOPMENT), "held-out": list(HELD_OUT)}


@dataclass(frozen=True)
class Draw:
    family: str
    index: int
    tolerance: float
    problem: Problem


def draw(seed: int, family: str, index: int, tolerance: Optional[float] = None) -> Draw:
    """The flow depends only on the seed, the family and the index."""
    random = Random(f"{seed} {family} {index}")
    drawn = float(f"{log_uniform(random, 0.005, 0.1):.3g}")
    return Draw(family, index, tolerance or drawn, FAMILIES[family](random))


def draws(seed: int, names: Sequence[str], count: int, tolerance: Optional[float]) -> list[Draw]:
    """Takes these families or groups in turn. Without a name, all are chosen."""
    chosen = list(dict.fromkeys(family for name in names or FAMILIES
                                for family in GROUPS.get(name, [name])))
    return [draw(seed, chosen[k % len(chosen)], k // len(chosen), tolerance) for k in range(count)]
