"""Random numbers for kernels. Each thread has its own stream, so a seed repeats a run."""

import math

import numpy as np

from railplanner.solvers.path_search.context import Context
from railplanner.solvers.path_search.jit import kernel


@kernel
def scrambled(number: int) -> float:
    """A number in (0, 1) that looks random and depends on that one alone: the SplitMix64 mixer."""
    bits = np.uint64(number) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (float((bits ^ (bits >> np.uint64(31))) >> np.uint64(12)) + 0.5) / 2.0**52


@kernel
def uniform(ctx: Context) -> float:
    ctx.counters.random_state += 1
    return scrambled(ctx.counters.random_state)


@kernel
def below(ctx: Context, bound: int) -> int:
    return min(int(uniform(ctx) * bound), bound - 1)


@kernel
def exponential(ctx: Context, mean: float) -> float:
    return -mean * math.log(uniform(ctx))
