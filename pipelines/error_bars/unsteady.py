"""Pulsatile and decaying flows, with exact solutions."""

import cmath
import math
from random import Random

import numpy as np
from numpy.typing import NDArray

from pipelines.error_bars.case import (ACCELERATION, FREQUENCY, PRESSURE, SPEED, Case, Problem,
                                       log_uniform)
from pipelines.error_bars.ducts import channel_walls, periodic_box
from pipelines.error_bars.moving_walls import box_around

Array = NDArray[np.float64]


def bessel_zeros(order: int, count: int) -> Array:
    """The first zeros of J₀ or J₁: McMahon's expansion, then Newton's method on the lowest."""
    beta = (np.arange(1, count + 1) + order / 2 - 0.25) * math.pi
    zeros = np.asarray(beta - (4 * order ** 2 - 1) / (8 * beta))
    angles = (np.arange(200) + 0.5) * math.pi / 200
    for _ in range(3):
        phase = order * angles - np.outer(zeros[:50], np.sin(angles))
        zeros[:50] -= np.cos(phase).sum(axis=1) / (np.sin(phase) @ np.sin(angles))
    return zeros


class Pulse:
    """The drive `mean + cos(ω t + phase)`, and the time or the window at which it is read."""

    def __init__(self, random: Random) -> None:
        period = log_uniform(random, 3, 20)
        self.omega, self.phase = 2 * math.pi / period, random.uniform(0, 2 * math.pi)
        self.mean = log_uniform(random, 0.2, 2)
        self.end = period * random.uniform(1, 3)
        self.start = random.choice((self.end, self.end - period * random.uniform(0.3, 0.9)))
        self.times = np.linspace(0, self.end, 201)
        self.angle = f"({self.omega}*T + {self.phase})"
        self.description = (f"period {period:.3g}, "
                            f"{'final value' if self.start == self.end else 'average'}")

    def set_times(self, case: Case) -> None:
        case.times(end=self.end, **({"average_from": self.start} if self.start < self.end else {}))

    def drive(self, times: Array) -> Array:
        return np.asarray(self.mean + np.cos(self.omega * times + self.phase))

    def response(self, rates: Array, weights: Array, times: Array) -> Array:
        """The weighted sum of modes that start from rest and obey a' = drive − rate × a."""
        swing = cmath.exp(1j * self.phase) / (rates + 1j * self.omega)
        start = self.mean / rates + swing.real
        return np.asarray(weights @ (self.mean / rates)
                          + (weights @ swing * np.exp(1j * self.omega * times)).real
                          - np.exp(-np.outer(times, rates)) @ (weights * start))

    def window(self) -> tuple[Array, Array]:
        """The times and weights of a Gauss rule for the reading."""
        nodes, weights = np.polynomial.legendre.leggauss(40)  # type: ignore[no-untyped-call]
        return self.start + (self.end - self.start) * (nodes + 1) / 2, weights / 2


def started_flow(random: Random, rates: Array, flux: Array,
                 centre: Array) -> tuple[Pulse, float, float]:
    """Draws a pulse for a duct at rest, whose modes have these decay rates, flow rates and speeds.

    Gives the pulse, its factor for a peak speed of 1, and a flow rate that is well above zero.
    """
    while True:
        pulse = Pulse(random)
        times, weights = pulse.window()
        rate = float(weights @ pulse.response(rates, flux, times))
        history = pulse.response(rates, flux, pulse.times)
        if rate > 0.3 * np.abs(history).max() and history[100:].mean() > 0.1 * rate:
            factor = 1 / float(np.abs(pulse.response(rates, centre, pulse.times)).max())
            return pulse, factor, factor * rate


def pulsatile_inlet(random: Random, case: Case) -> Problem:
    """The inlet and the initial condition hold the exact periodic flow, so there is no start-up."""
    walls, length = channel_walls(random, case, False)
    while True:
        pulse = Pulse(random)
        # This gives the oscillation of the velocity a size comparable to its mean.
        pulse.mean *= 8 / math.hypot(8, pulse.omega * case.reynolds)
        times, weights = pulse.window()
        gradient = float(weights @ pulse.drive(times))
        if gradient > 0.3 * (1 + pulse.mean):
            break
    # The oscillation is the real part of (1 − cosh((1 + i) k Y) / cosh((1 + i) k / 2)) / (i ω).
    k = math.sqrt(pulse.omega * case.reynolds / 2)
    size, lag = cmath.polar(cmath.cosh((1 + 1j) * k / 2))
    steady = pulse.mean * case.reynolds / 8
    factor = 1 / (steady + abs(1 - cmath.rect(1 / size, -lag)) / pulse.omega)
    late = f"({pulse.angle} - ({lag}))"
    profile = (f"abs(Y) > 0.5 ? 0 : {factor * steady}*(1 - 4*Y^2) + {factor / pulse.omega}*("
               f"sin{pulse.angle} - (cosh({k}*Y)*cos({k}*Y)*sin{late}"
               f" + sinh({k}*Y)*sin({k}*Y)*cos{late})/{size})")
    case.face(0, 0, "inlet", velocity=case.vector([profile], SPEED))
    case.face(0, 1, "outlet")
    pressure = f"{factor * (pulse.mean + math.cos(pulse.phase))}*({length} - X)"
    case.set("initial", velocity=case.vector([profile.replace("T", "0")], SPEED),
             pressure=case.scalar(pressure, PRESSURE))
    pulse.set_times(case)
    return case.problem(f"{walls}, inlet profile, {pulse.description}", "pressure-drop",
                        factor * gradient * length)


def pulsatile(random: Random) -> Problem:
    """A plane channel under an oscillating drive. Re is on the gap and the peak speed.

    From rest, the flow is a Fourier series, of which 2000 terms leave less than 1e-8.
    """
    case = Case(random, 2, log_uniform(random, 1, 500))
    drive = random.choice(("force", "two pressures", "inlet"))
    if drive == "inlet":
        return pulsatile_inlet(random, case)
    walls, length = channel_walls(random, case, drive == "force")
    waves = np.arange(1.0, 4000, 2) * math.pi
    pulse, factor, rate = started_flow(random, waves ** 2 / case.reynolds, 8 / waves ** 2,
                                       4 * np.sin(waves / 2) / waves)
    gradient = f"{factor}*({pulse.mean} + cos{pulse.angle})"
    if drive == "force":
        case.set("flow", force=case.vector([gradient], ACCELERATION))
    else:
        case.face(0, 0, "outlet", pressure=case.scalar(f"{length}*{gradient}", PRESSURE))
        case.face(0, 1, "outlet")
        case.set("initial",
                 pressure=case.scalar(f"({length} - X)*{gradient.replace('T', '0')}", PRESSURE))
    pulse.set_times(case)
    return case.problem(f"{walls}, {drive}, {pulse.description}", "flow-rate", rate)


def decay_time(random: Random, case: Case, rate: float, longest: float) -> float:
    """Ends the run once the flow has lost up to three quarters of its speed."""
    end = min(random.uniform(0.2, 1.4) / rate, longest)
    case.times(end=end)
    return end


def taylor_green(random: Random) -> Problem:
    """Taylor's (1923) vortices in a rectangular cell. The run ends before they can break up."""
    case = Case(random, 2, log_uniform(random, 1, 1000))
    ratio = random.choice((1, 1.5, 2))
    case.domain([random.random(), random.random()], [ratio, 1], [0, 1])
    x, y = f"(2*pi*X/{ratio})", "(2*pi*Y)"
    case.set("initial", velocity=case.vector([f"sin{x}*cos{y}", f"-cos{x}*sin{y}/{ratio}"], SPEED),
             pressure=case.scalar(f"(cos(2*{x}) + cos(2*{y})/{ratio ** 2})/4", PRESSURE))
    rate = 4 * math.pi ** 2 * (1 + ratio ** -2) / case.reynolds
    end = decay_time(random, case, rate, 3)
    return case.problem(f"Taylor-Green vortices, {ratio}:1", "velocity",
                        math.hypot(1, 1 / ratio) / 2 * math.exp(-rate * end))


def spin_down(random: Random) -> Problem:
    """Fluid in rigid rotation, in a circle that stops: Batchelor (1967), section 4.5."""
    case = Case(random, 2, log_uniform(random, 1, 300))
    box_around(random, case, 0.5)
    case.ball([], 0.5, fluid_inside=True)
    case.set("initial", velocity=case.vector(["-2*Y", "2*X"], SPEED),
             pressure=case.scalar("2*(X^2 + Y^2)", PRESSURE))
    rates = 4 * bessel_zeros(1, 100) ** 2 / case.reynolds
    end = decay_time(random, case, float(rates[0]), 10)
    torque = 2 * math.pi / case.reynolds * float(np.exp(-rates * end).sum())
    return case.problem("spin-down in a circle", "torque", case.handedness * torque)


def coasting_channel(random: Random) -> Problem:
    """The slowest mode of a channel, between two outlets at the same pressure."""
    case = Case(random, 2, log_uniform(random, 1, 1000))
    walls, _ = channel_walls(random, case, False)
    case.face(0, 0, "outlet")
    case.face(0, 1, "outlet")
    case.set("initial", velocity=case.vector(["max(0, cos(pi*Y))"], SPEED))
    rate = math.pi ** 2 / case.reynolds
    end = decay_time(random, case, rate, 30)
    return case.problem(f"coasting channel, {walls}", "flow-rate",
                        2 / math.pi * math.exp(-rate * end))


def decay(random: Random) -> Problem:
    """Flows that nothing drives. Re is on the width and the initial peak speed."""
    return random.choice((taylor_green, spin_down, coasting_channel))(random)


def womersley(random: Random) -> Problem:
    """Womersley's (1955) pipe flow, started from rest. Re is on the diameter and the peak speed.

    The flow is a Fourier-Bessel series, of which 2000 terms leave less than 1e-8.
    """
    case = Case(random, 3, log_uniform(random, 1, 500))
    periodic_box(random, case, 1, 1)
    case.pipe([1, 0, 0])
    zeros = bessel_zeros(0, 2000)
    # The weights on the axis only set the scale, so the asymptotic form of J₁ will do.
    centre = (-1) ** np.arange(len(zeros)) * np.sqrt(2 * math.pi / zeros)
    pulse, factor, rate = started_flow(random, 4 * zeros ** 2 / case.reynolds,
                                       math.pi / zeros ** 2, centre)
    case.set("flow", force=case.vector([f"{factor}*({pulse.mean} + cos{pulse.angle})"],
                                       ACCELERATION))
    pulse.set_times(case)
    return case.problem(pulse.description, "flow-rate", rate)


def rocking_drum(random: Random) -> Problem:
    """The torque on a circle full of fluid at rest, which starts to turn at a varying rate.

    Re is on the diameter and the wall's peak speed. The flow is the sum over the history of the
    spin-down of Batchelor (1967), section 4.5, whose Bessel series is completed by its tail.
    """
    case = Case(random, 2, log_uniform(random, 1, 300))
    zeros = bessel_zeros(1, 2000)
    rates, ones = 4 * zeros ** 2 / case.reynolds, np.ones(len(zeros))
    while True:
        # The pulse is the angular acceleration.
        pulse = Pulse(random)
        times, weights = pulse.window()
        tail = case.reynolds / 4 * (1 / 8 - float(np.sum(zeros ** -2.0)))
        lag = float(weights @ (pulse.response(rates, ones, times) + tail * pulse.drive(times)))
        if lag > 0.3 * np.abs(pulse.response(rates, ones, pulse.times)).max():
            break
    swing = np.sin(pulse.omega * pulse.times + pulse.phase) - math.sin(pulse.phase)
    factor = 2 / float(np.abs(pulse.mean * pulse.times + swing / pulse.omega).max())
    spin = f"{factor}*({pulse.mean}*T + (sin{pulse.angle} - sin({pulse.phase}))/{pulse.omega})"
    box_around(random, case, 0.5)
    case.ball([], 0.5, fluid_inside=True, spin=case.scalar(spin, FREQUENCY))
    pulse.set_times(case)
    return case.problem(pulse.description, "torque", -math.pi / case.reynolds * factor * lag)
