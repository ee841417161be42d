"""How well `rings` finds planted rings, how often it errs on shuffled graphs, and its speed.

Run `python benchmarks/rings.py [planted] [limits] [shuffled] [speed]`, with the real networks.
"""

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import trollsign as ts
from sections import TIMED, load, print_sections
from trollsign.graph._internals import without_times

DAY = 86_400
DRAWS = 10


class Plan(NamedTuple):
    """A ring of new accounts to plant. Each also makes `cover` ordinary edges per ring edge."""

    members: int
    targets: int
    days: float
    cover: float
    #: The share of the ring's edges that are made.
    density: float = 1

    @classmethod
    def random(cls, random: np.random.Generator) -> "Plan":
        members, targets = random.integers(6, 31), random.integers(2, 9)
        return cls(int(members), int(targets), random.uniform(1, 30), random.uniform(0, 1))


def with_ring(graph: ts.SignedGraph, plan: Plan, random: np.random.Generator) -> ts.SignedGraph:
    """`graph` with positions as ids, and a ring whose members are the ids after those."""
    assert graph.times is not None
    members = graph.n_nodes + np.arange(plan.members)
    victims = random.choice(np.unique(graph.targets), plan.targets, replace=False)
    made = random.random(plan.members * plan.targets) < plan.density
    start = random.choice(graph.times[~np.isnan(graph.times)])
    # The cover copies real edges of about the same time, so it goes to whoever is popular then.
    nearby = np.argsort(np.abs(graph.times - start))[:2000]
    n_cover = round(plan.cover * plan.targets)
    copied = random.choice(nearby, plan.members * n_cover)
    sources = [members.repeat(plan.targets)[made], members.repeat(n_cover)]
    targets = [np.tile(victims, plan.members)[made], graph.targets[copied]]
    signs = [np.full(made.sum(), random.choice([-1, 1])), graph.signs[copied]]
    times = start + DAY * plan.days * random.random(made.sum() + len(copied))
    return ts.SignedGraph.from_edges(
        np.concatenate([graph.sources, *sources]),
        np.concatenate([graph.targets, *targets]),
        np.concatenate([graph.signs, *signs]),
        times=np.concatenate([graph.times, times]),
    )


def best_f1(graph: ts.SignedGraph, members: set[int], first: int = 10) -> float:
    found = [set(ids.tolist()) for ids in ts.rings(graph).members[:first]]
    return max((2 * len(ids & members) / (len(ids) + len(members)) for ids in found), default=0)


def mean_f1(
    graph: ts.SignedGraph, plan: Plan | None, variant: str = "", draws: int = DRAWS
) -> float:
    random, scores = np.random.default_rng(1), []
    for _ in range(draws):
        chosen = plan or Plan.random(random)
        attacked = with_ring(graph, chosen, random)
        if variant == "no times":
            attacked = without_times(attacked)
        if variant == "80% blank":
            attacked = ts.split(attacked, 0.2, 0)[0]
        scores.append(best_f1(attacked, {*range(graph.n_nodes, graph.n_nodes + chosen.members)}))
    return float(np.mean(scores))


def planted() -> Iterator[str]:
    for name in TIMED:
        graph = load(name)
        for variant in ("", "no times", "80% blank"):
            yield f"{name} {variant}: mean F1 {mean_f1(graph, None, variant, 2 * DRAWS):.2f}"
    otc = load("bitcoin-otc")
    yield f"OTC's own ring, in the first three: F1 {best_f1(otc, {*range(3786, 3796)}, 3):.2f}"


def limits() -> Iterator[str]:
    graph, usual = load("bitcoin-otc"), Plan(10, 4, 7, 0.5)
    changes: dict[str, tuple[float, ...]] = {
        "members": (3, 4, 6),
        "targets": (1, 2),
        "days": (365,),
        "cover": (2, 3),
        "density": (0.8, 0.6, 0.4),
    }
    for field, values in changes.items():
        for value in values:
            plan = usual._replace(**{field: value})  # type: ignore[arg-type]
            yield f"{plan}: mean F1 {mean_f1(graph, plan):.2f}"


def with_shuffled_targets(graph: ts.SignedGraph, by_sign: bool, seed: int) -> ts.SignedGraph:
    """`graph` with its targets exchanged within each month, and perhaps within each sign."""
    months = np.zeros(graph.n_edges) if graph.times is None else graph.times // (30 * DAY)
    blocks = 3 * np.nan_to_num(months) + by_sign * graph.signs
    targets = graph.targets.copy()
    luck = np.random.default_rng(seed).random(graph.n_edges)
    targets[np.argsort(blocks, kind="stable")] = graph.targets[np.lexsort([luck, blocks])]
    return ts.SignedGraph.from_edges(graph.sources, targets, graph.signs, times=graph.times)


def shuffled() -> Iterator[str]:
    for name in ts.datasets.NAMES:
        graph = load(name)
        alarms = [
            sum(
                len(ts.rings(with_shuffled_targets(graph, by_sign, seed), seed=seed)) > 0
                for seed in range(DRAWS)
            )
            for by_sign in (False, True)
        ]
        yield (
            f"{name}: {len(ts.rings(graph))} rings; of {DRAWS} shuffles, {alarms[0]} have any, "
            f"and {alarms[1]} if signs are kept"
        )
    generated = (ts.datasets.synthetic(5000, 100_000, seed=seed) for seed in range(DRAWS))
    yield f"synthetic: {sum(len(ts.rings(graph)) > 0 for graph in generated)} of {DRAWS} have any"


def speed() -> Iterator[str]:
    for n_edges in (1_000_000, 10_000_000):
        base, random = (
            ts.datasets.synthetic(n_edges // 10, n_edges, seed=0),
            np.random.default_rng(0),
        )
        times = 1.6e9 + 1e8 * random.random(n_edges)
        timed = ts.SignedGraph.from_edges(base.sources, base.targets, base.signs, times=times)
        attacked = with_ring(timed, Plan(20, 5, 7, 0.5), random)
        for label, graph in {"no times": without_times(attacked), "times": attacked}.items():
            start = time.perf_counter()
            found = len(ts.rings(graph))
            middle = time.perf_counter()
            ts.TrollStack().fit(graph)
            ratio = (middle - start) / (time.perf_counter() - middle)
            yield (
                f"{n_edges:,} edges, {label}: {found} found in {middle - start:.1f} s, "
                f"{ratio:.2f} of a TrollStack fit"
            )


if __name__ == "__main__":
    print_sections(planted, limits, shuffled, speed)
