"""The list of methods. Importing it loads none of them."""

from dataclasses import dataclass

from railplanner.model.clock import DAY
from railplanner.model.errors import InputError
from railplanner.solvers.market.algorithms import ALGORITHMS, Algorithm
from railplanner.solvers.settings import Setting


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    summary: str
    entry: str
    """`module:function`; the function takes a Search."""
    settings: tuple[Setting, ...] = ()
    kernels: tuple[str, ...] = ()
    """`module:function` of each function that loads compiled code for it, given a Router."""
    needs_start: bool = False
    """It is meant for working on a given timetable, not for making one."""

    def kernels_for(self, *, has_start: bool) -> tuple[str, ...]:
        """Whatever the method, it is the annealer that takes back needless changes to a start."""
        return self.kernels or (_ANNEALING if has_start else ())


MAX_WAIT = Setting(
    "max_wait",
    "Longest wait",
    7200,
    "The most that a train waits in all where its service sets no limit.",
    maximum=7 * DAY,
    is_duration=True,
)
_FREEDOM = Setting("freedom", "Freedom", 300, "How far CP-SAT may move each time.", 0, DAY, is_duration=True)
_ANNEALING = ("railplanner.solvers.path_search.warm_up:annealing",)

_AUTO = Method(
    "auto",
    "Automatic",
    "Annealing over a compiled path search, with CP-SAT for proofs. The best choice for most projects.",
    "railplanner.solvers.auto:run",
    (MAX_WAIT,),
    _ANNEALING,
)
_CPSAT = Method(
    "cpsat",
    "Exact (CP-SAT)",
    "One exact model of all the rules. It proves small projects optimal or impossible.",
    "railplanner.solvers.exact.full_model:run",
    (Setting("workers", "Workers", 8, "CP-SAT's workers; each has its own strategy.", minimum=1, maximum=64), MAX_WAIT),
)
_REFINE = Method(
    "refine",
    "Refine (CP-SAT)",
    "Makes the starting timetable conflict-free by small moves, then improves it.",
    "railplanner.solvers.exact.refinement:run",
    (
        _FREEDOM,
        Setting(
            "goal",
            "Goal",
            "objectives",
            "Serve the project's objectives, or change as little as possible.",
            choices=("objectives", "least_change"),
        ),
        Setting("widen", "Widen the freedom", True, "Allow larger moves where conflicts need them."),
        MAX_WAIT,
    ),
    _ANNEALING,
    needs_start=True,
)
_INSERT = Method(
    "insert",
    "Find a path",
    "Places the trains one by one around all others, in a fraction of a second.",
    "railplanner.solvers.auto:insert",
    (MAX_WAIT,),
    _ANNEALING,
    needs_start=True,
)

_GA = Method(
    "ga",
    "Genetic algorithm",
    "Evolves a population of timetables, as train times or as the order of trains on each section.",
    "railplanner.solvers.genetic.evolution:run",
    (
        Setting(
            "encoding",
            "Encoding",
            "fitting",
            "The integer vector, the orders on each section, or whichever fits the project.",
            choices=("fitting", "vector", "orders"),
        ),
        Setting("population", "Population", 30, "Timetables in each generation.", 2, 1000, tunable=(10, 100)),
        Setting("generations", "Generations", 1_000_000, "The run ends after so many, or at its time limit.", 1),
        Setting("crossover", "Crossover", 0.8, "The share of children with two parents.", 0, 1, tunable=(0.4, 1)),
        Setting(
            "mutation", "Mutation", 0.05, "The chance of a change for each service or gene.", 0, 1, tunable=(0.005, 0.2)
        ),
        Setting(
            "diversity",
            "Diversity",
            0.1,
            "The share of trains in which two members should differ.",
            0,
            1,
            tunable=(0, 0.5),
        ),
        Setting("local_search", "Local search", True, "Improve each child by routing some trains again."),
        MAX_WAIT,
    ),
    (*_ANNEALING, "railplanner.solvers.genetic.evolution:load_kernels"),
)


def _layer(name: str, alpha: float, beta: float, evaporation: float, floor: float) -> tuple[Setting, ...]:
    title = name.title()
    return (
        Setting(
            f"{name}_alpha",
            f"{title} α",
            alpha,
            f"The weight of pheromone in choosing the {name}.",
            0,
            10,
            tunable=(0.5, 10),
        ),
        Setting(
            f"{name}_beta",
            f"{title} β",
            beta,
            f"The weight of the heuristic in choosing the {name}.",
            0,
            20,
            tunable=(1, 10),
        ),
        Setting(
            f"{name}_evaporation",
            f"{title} ρ",
            evaporation,
            "The share of pheromone lost in each iteration.",
            0,
            1,
            tunable=(0.05, 0.95),
        ),
        Setting(
            f"{name}_floor",
            f"{title} τ min",
            floor,
            "The least pheromone, where the most is 1.",
            0.001,
            1,
            tunable=(0.005, 0.2),
        ),
    )


_MOACO = Method(
    "moaco",
    "Ant colony (MOACO)",
    "A colony of ants for each objective builds a Pareto front, which CP-SAT then refines.",
    "railplanner.solvers.colony.moaco:run",
    (
        Setting("ants", "Ants", 3, "Ants in each colony.", 1, 1000, tunable=(2, 35)),
        Setting("iterations", "Iterations", 1_000_000, "The ants stop after so many, or when their time is up.", 1),
        Setting("pheromone", "Pheromone", True, "Without it, ants follow their heuristics alone."),
        Setting("exploration", "Exploration", 0.3, "The share of the run before ants follow pheromone.", 0, 1),
        *_layer("order", 1.0, 1.0, 0.7, 0.05),
        *_layer("path", 8.0, 6.0, 0.7, 0.01),
        Setting("smart", "Smart iterations", 9, "Iterations in a row in which ants see every conflict ahead.", 0, 1000),
        Setting("fast", "Fast iterations", 1, "Iterations in a row in which ants see only the next step.", 0, 1000),
        Setting("weights", "Weights", 5, "How many weights a colony gives its own objective in turn.", 1, 100),
        Setting("lowest_weight", "Lowest weight", 0.5, "The lowest of those weights.", 0, 1),
        Setting(
            "updaters",
            "Updating timetables",
            1,
            "Timetables of each region that lay pheromone.",
            1,
            100,
            tunable=(1, 6),
        ),
        Setting(
            "local_search",
            "Local search",
            1.0,
            "The share of an ant's groups that are routed again.",
            0,
            1,
            tunable=(0, 1),
        ),
        Setting(
            "pushes", "Pushes", 30, "Tries for each ant to push trains aside for a gain.", 0, 200, tunable=(0, 100)
        ),
        Setting("refine_share", "Time for refining", 0.1, "The share of the time limit kept for CP-SAT.", 0, 0.9),
        _FREEDOM,
        MAX_WAIT,
    ),
    (*_ANNEALING, "railplanner.solvers.colony.moaco:load_kernels"),
)


def _mealpy(algorithm: Algorithm) -> Method:
    epochs, population = algorithm.epochs, algorithm.population
    sizes = (2, 10000, None) if population < 5 else (10, 10000, (10.0, 100.0))
    return Method(
        f"mealpy-{algorithm.name}",
        f"{algorithm.title} (mealpy)",
        "Shifts departures, and grants the most valuable requests that then fit. Made for path markets.",
        "railplanner.solvers.market.method:run",
        (
            Setting("epochs", "Epochs", epochs, "The run ends after so many, or at its time limit.", 1, 100_000),
            Setting("population", "Population", population, "Solutions in each epoch.", *sizes[:2], tunable=sizes[2]),
            *algorithm.parameters,
            Setting(
                "from_wishes",
                "Start from the wishes",
                algorithm.from_wishes,
                "Put the wished timetable in the first population.",
            ),
            MAX_WAIT,
        ),
        (*_ANNEALING, "railplanner.solvers.market.method:load_kernels"),
    )


METHODS: dict[str, Method] = {
    method.name: method for method in (_AUTO, _CPSAT, _REFINE, _MOACO, _GA, _INSERT, *map(_mealpy, ALGORITHMS.values()))
}
DEFAULT_METHOD = _AUTO.name


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"There is no method “{name}”; choose from {', '.join(METHODS)}.")
    return METHODS[name]
