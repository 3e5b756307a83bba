"""The ten algorithms of the path market paper, with the budgets of its Table 7 and the settings of its Table 4."""

from dataclasses import dataclass

from railplanner.solvers.settings import Setting


@dataclass(frozen=True)
class Algorithm:
    name: str
    title: str
    source: str
    """`module:class` within mealpy."""
    epochs: int
    population: int
    parameters: tuple[Setting, ...] = ()
    """Named as mealpy names them."""
    from_wishes: bool = False
    """The wished timetable is a good parent, but most swarms would collapse onto it."""


def _share(name: str, title: str, default: float, low: float, high: float) -> Setting:
    return Setting(
        name, title, default, f"{title}, between 0 and 1.", minimum=0.001, maximum=0.999, tunable=(low, high)
    )


def _factor(name: str, title: str, default: float, high: float) -> Setting:
    return Setting(
        name, title, default, f"{title}.", minimum=0.01, maximum=high, tunable=(default / 4, min(2 * default, high))
    )


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm(
            "ga",
            "Genetic algorithm",
            "evolutionary_based.GA:BaseGA",
            500,
            70,
            (
                _share("pc", "Crossover probability", 0.95, 0.6, 0.99),
                _share("pm", "Mutation probability", 0.025, 0.005, 0.1),
            ),
            from_wishes=True,
        ),
        Algorithm(
            "pso",
            "Particle swarm",
            "swarm_based.PSO:OriginalPSO",
            500,
            80,
            (
                _factor("c1", "Pull towards a particle's own best", 2.05, 4.9),
                _factor("c2", "Pull towards the swarm's best", 2.05, 4.9),
                _share("w", "Inertia", 0.4, 0.2, 0.9),
            ),
        ),
        Algorithm(
            "sa",
            "Simulated annealing",
            "physics_based.SA:OriginalSA",
            45000,
            2,
            (_factor("temp_init", "First temperature", 100.0, 10000), _factor("step_size", "Step size", 0.1, 10)),
            from_wishes=True,
        ),
        Algorithm(
            "de",
            "Differential evolution",
            "evolutionary_based.DE:OriginalDE",
            300,
            100,
            (_share("wf", "Weighting factor", 0.1, 0.05, 0.9), _share("cr", "Crossover rate", 0.9, 0.1, 0.95)),
        ),
        Algorithm(
            "acor",
            "Continuous ant colony",
            "swarm_based.ACOR:OriginalACOR",
            500,
            10,
            (
                Setting("sample_count", "Samples", 25, "New solutions in each epoch.", 2, 10000, tunable=(10, 60)),
                _share("intent_factor", "Intensification", 0.5, 0.1, 0.9),
                _factor("zeta", "Spread of the samples", 1.0, 4.9),
            ),
        ),
        Algorithm("cma-es", "CMA evolution strategy", "evolutionary_based.ES:CMA_ES", 250, 80),
        Algorithm(
            "abc",
            "Artificial bee colony",
            "swarm_based.ABC:OriginalABC",
            450,
            60,
            (
                Setting(
                    "n_limits", "Patience", 25, "Trials before a food source is given up.", 1, 1000, tunable=(5, 100)
                ),
            ),
        ),
        Algorithm("gwo", "Grey wolf", "swarm_based.GWO:OriginalGWO", 500, 100),
        Algorithm("woa", "Whale", "swarm_based.WOA:OriginalWOA", 400, 80),
        Algorithm("gwo-woa", "Grey wolf and whale", "swarm_based.GWO:GWO_WOA", 450, 50),
    )
}
