"""The bursty PDMP beside Harissa, the floor and sergio-rs, then across threads and sizes.

Name some of `harissa`, `threads`, `sizes` and `sergio` to run only those.
"""

import sys

import peers
from floor import floor
from timing import Work, header, row, seconds_a_cell
from workloads import BURN_IN, TIMES, pdmp_workloads, random_network

import burstbench as bb

CANDIDATES = 2e7  # 0.1 to 0.5 s of our work in each round
SLOW_FOR_HARISSA = 1000  # from this many genes it needs many seconds a cell


def cells_per_time(net: bb.Network, times: list[float]) -> int:
    return round(CANDIDATES / bb.estimate_events(net, times, 1, burn_in=BURN_IN))


def ours(net: bb.Network, times: list[float], threads: int = 1) -> Work:
    bb.simulate(net, times, 1, seed=1)
    cells = cells_per_time(net, times)
    return lambda: bb.simulate(net, times, cells, burn_in=BURN_IN, seed=1, threads=threads).n_obs


def harissa() -> None:
    header("Network", "Harissa, µs a cell", "burstbench", "Ratio", "Floor", "Above the floor")
    for name, net in pdmp_workloads().items():
        large = net.n_genes >= SLOW_FOR_HARISSA
        times = [sum(TIMES) / len(TIMES)] if large else TIMES
        peer = peers.harissa(net, times, 1 if large else max(2, 1000 // net.n_genes))
        rivals = [ours(net, times), floor(net, times, cells_per_time(net, times))]
        if large:
            (theirs,), (own, least) = seconds_a_cell(peer, rounds=1), seconds_a_cell(*rivals)
        else:
            theirs, own, least = seconds_a_cell(peer, *rivals, rounds=7)
        row(name, theirs * 1e6, own * 1e6, theirs / own, least * 1e6, own / least)


def threads() -> None:
    header("Network", "Two threads over one")
    for name, net in pdmp_workloads().items():
        one, two = seconds_a_cell(ours(net, TIMES), ours(net, TIMES, threads=2), rounds=15)
        row(name, one / two)


def sizes() -> None:
    header("Genes", "µs a cell", "µs a cell and gene")
    counts = (100, 1000, 10_000)
    costs = seconds_a_cell(*(ours(random_network(n_genes), TIMES) for n_genes in counts))
    for n_genes, seconds in zip(counts, costs, strict=True):
        row(n_genes, seconds * 1e6, seconds * 1e6 / n_genes)


def sergio() -> None:
    header("Network", "sergio-rs, µs a cell", "burstbench", "Ratio")
    for n_genes in (100, 1000):
        net = random_network(n_genes)
        peer = peers.sergio(net, len(TIMES), cells_per_time(net, TIMES))
        theirs, own = seconds_a_cell(peer, ours(net, TIMES))
        row(f"random{n_genes}", theirs * 1e6, own * 1e6, theirs / own)


if __name__ == "__main__":
    for table in (harissa, threads, sizes, sergio):
        if table.__name__ in sys.argv or len(sys.argv) == 1:
            table()
