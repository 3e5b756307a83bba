"""What sets the ant colony, the genetic algorithm, the mealpy methods and the fronts of `auto` apart."""

import numpy as np
import pytest

from railplanner.solvers.colony.archive import ParetoArchive, Tour
from railplanner.solvers.colony.pheromone import Pheromone, Trail
from railplanner.solvers.genetic.encodings import OrderEncoding, fitting_encoding
from tests.builders import line_data, project_from, service_data
from tests.solvers.problems import crossing, requests, solved, wishing
from tests.solvers.test_path_search import annealer_for


def trade_off():
    """Each further train must leave three minutes further from the wish."""
    return requests([1, 2, 3, 4], ("08:00", "08:30"), objectives=["trains", "deviation"])


def tour(*costs):
    return Tour(np.array(costs, dtype=float), None, None)


def test_auto_gives_a_point_for_each_number_of_trains():
    front = solved(trade_off(), "auto").front
    assert [(s.scores.trains, s.scores.deviation) for s in front] == [(4, 1080), (3, 540), (2, 180), (1, 0)]


@pytest.mark.parametrize("mode", [{"smart": 1, "fast": 0}, {"smart": 0, "fast": 1}])
def test_the_ants_find_a_front_in_each_mode(mode):
    result = solved(trade_off(), "moaco", iterations=20, **mode)
    assert len(result.front) >= 3
    assert result.best.scores.trains == 4


@pytest.mark.parametrize("seed", range(3))
def test_ants_that_see_little_learn_the_wished_times_from_their_pheromone(seed):
    """Twelve trains that never meet. With weak heuristics and no local search, only the trails carry progress over."""
    services = [
        wishing(f"S{hour}", "AB", f"{hour}:15", (f"{hour}:00", f"{hour}:30"), step=60) for hour in range(10, 22)
    ]
    project = project_from(line_data("AB", services=services, objectives=["deviation"]))
    settings = {"iterations": 40, "ants": 3, "exploration": 0, "local_search": 0, "pushes": 0, "fast": 0}
    settings |= {"path_alpha": 1, "path_beta": 1, "path_floor": 0.005}
    with_trails, without = (
        solved(project, "moaco", seed=seed, pheromone=is_on, **settings).best.scores.deviation
        for is_on in (True, False)
    )
    assert with_trails < without / 2


def test_the_ants_measure_stability_and_their_front_is_refined():
    stages = []
    project = crossing(objectives=["deviation", "stability"])
    result = solved(project, "moaco", refine_share=0.5, listener=lambda progress: stages.append(progress.stage))
    assert "Refining the front" in stages
    assert max(solution.scores.stability for solution in result.front) > 0


def test_the_archive_drops_what_is_beaten_and_gives_each_colony_its_own_end():
    archive = ParetoArchive(10)
    archive.add([tour(1, 9, 0), tour(5, 5, 0), tour(9, 1, 0), tour(6, 6, 0), tour(0, 0, 300)])
    regions = archive.regions(3)
    assert len(archive.tours) == 4
    assert [region[0].costs.tolist() for region in regions] == [[1, 9, 0], [9, 1, 0], [5, 5, 0]]


def test_pheromone_stays_within_its_limits_and_marks_the_tour():
    annealer = annealer_for(crossing())
    pheromone = Pheromone(annealer.router, Trail(0.5, 0.1), Trail(0.5, 0.2))
    for _ in range(10):
        pheromone.update([(Tour(None, annealer.best, np.array([2, 0])), 1.0)])
    assert ((pheromone.nodes == 1).sum(), pheromone.nodes.min()) == (12, pytest.approx(0.2))
    assert (pheromone.clique[2, 0], pheromone.clique[0, 2]) == (1, pytest.approx(0.1))


@pytest.mark.parametrize("encoding", ["vector", "orders"])
@pytest.mark.parametrize("local_search", [True, False])
def test_the_ga_finds_the_best_requests_with_either_encoding(encoding, local_search):
    result = solved(
        requests([100, 200, 300]), "ga", encoding=encoding, local_search=local_search, generations=30, mutation=0.3
    )
    assert result.best.scores.revenue == 494


def test_orders_are_the_fitting_encoding_for_a_one_way_line_only():
    one_way = project_from(line_data(services=[service_data("X"), service_data("Y")]))
    assert [fitting_encoding(plan) for plan in (one_way, crossing(), requests([1]))] == ["orders", "vector", "vector"]


def test_order_crossover_keeps_each_train_once_on_each_section_and_decoding_obeys_it():
    annealer = annealer_for(project_from(line_data(services=[service_data(f"S{n}") for n in range(6)])))
    encoding, generator = OrderEncoding(annealer.instance), np.random.default_rng(1)
    mother = encoding.genes_of(annealer.best)
    father = np.concatenate([mother[:6][::-1], mother[6:][::-1]])
    for _ in range(10):
        child = encoding.cross(mother, father, generator)
        assert (set(child[:6]), set(child[6:])) == (set(mother[:6]), set(mother[6:]))
    encoding.express(annealer.router, father, 0, generator)
    assert encoding.genes_of(annealer.router.schedule()).tolist() == father.tolist()


def test_the_greedy_fitness_keeps_the_most_valuable_of_requests_that_cannot_move():
    result = solved(requests([100, 300, 200], window=("08:00", "08:00")), "mealpy-pso")
    assert [path.service for path in result.best.timetable.paths] == ["R300"]


def test_mealpy_shifts_departures_to_fit_more_and_repeats_with_its_seed():
    runs = [solved(requests([100, 200, 300]), "mealpy-ga", seed=3, epochs=30, population=20) for _ in range(2)]
    assert runs[0].best.scores.revenue == 494
    assert runs[0].best.timetable == runs[1].best.timetable
