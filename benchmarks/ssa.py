"""The discrete models on the two-state toggle switch: beside rebop, the PDMP, and each other."""

from typing import Any

import peers
from timing import Work, header, row, seconds_a_cell
from workloads import random_network

import burstbench as bb

HOURS = 100
SSA = {"model": "two_state_ssa"}


def toggle(proteins: float) -> bb.Network:
    return bb.catalog("toggle").replace(protein_scale=proteins)


def ours(net: bb.Network, n_cells: int, hours: float = HOURS, **options: Any) -> Work:
    bb.simulate(net, [0], 1, seed=1, **options)
    return lambda: bb.simulate(net, [hours], n_cells, seed=1, **options).n_obs


def rivals() -> None:
    net = toggle(1e4)
    rebop, ssa, pdmp = seconds_a_cell(
        peers.rebop(net, HOURS, 20), ours(net, 100, **SSA), ours(net, 50_000)
    )
    header("rebop, ms a cell", "two_state_ssa", "Ratio", "bursty_pdmp", "Ratio to two_state_ssa")
    row(rebop * 1e3, ssa * 1e3, rebop / ssa, pdmp * 1e3, ssa / pdmp)


def samplers() -> None:
    header("Model", "Proteins", "gillespie, ms a cell", "skip", "Ratio")
    for model in ("two_state_ssa", "bursty_ssa"):
        for proteins in (1e3, 1e4, 1e5):
            net = toggle(proteins)
            gillespie, skip = seconds_a_cell(
                ours(net, int(1e6 / proteins), model=model),
                ours(net, 1000, model=model, sampler="skip"),
            )
            row(model, proteins, gillespie * 1e3, skip * 1e3, gillespie / skip)


def sizes() -> None:
    """The genes are left unconnected, so that the estimate of events is close."""
    header("Genes", "ns an event of two_state_ssa")
    for n_genes in (100, 1000, 10_000):
        net = random_network(n_genes)
        net = net.replace(theta=net.theta * 0, basal=0, stimulus=0)
        (seconds,) = seconds_a_cell(ours(net, 10_000 // n_genes, hours=20, **SSA))
        row(n_genes, seconds * 1e9 / bb.estimate_events(net, [20], 1, **SSA))


if __name__ == "__main__":
    rivals()
    samplers()
    sizes()
