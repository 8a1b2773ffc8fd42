"""How many genes and edges come alive by balancing, and how long it takes on one thread.

python benchmarks/balance.py ecoli_gnw_6_7.tsv
"""

import argparse
import time
from pathlib import Path

import numpy as np

import burstbench as bb
from burstbench.datasets.activity import ACTIVE


def judge(net: bb.Network) -> str:
    """Twenty empty cells, followed for long under a seed that balancing has not seen."""
    cells = bb.trajectories(net, np.linspace(1200, 3000, 31), 20, seed=99)
    level = cells.X.mean(axis=0) / (net.k1 * net.burst_size / net.d0)
    activity = cells.varp["activity"].data
    alive, active = np.mean(abs(level - 0.5) < 0.45), np.mean(activity >= ACTIVE)
    return f"{alive:.1%} | {active:.1%} | {np.median(activity):.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path, help="further networks")
    networks = {path.name: bb.read_network(path) for path in parser.parse_args().files}
    networks["scale_free"] = bb.generate_network("scale_free", 2000, seed=1)
    bb.simulate(bb.catalog("FN4"), [1], 1)  # compiles the kernel
    print("| Network | Weights | Genes alive | Edges active | Median activity | Seconds |")
    for name, net in networks.items():
        start = time.perf_counter()
        balanced = bb.balance(net, seed=1)
        seconds = time.perf_counter() - start
        variants = {
            "±1, basal 0": net.replace(theta=net.theta.sign(), basal=0),
            "±10, basal -5": net.replace(theta=10 * net.theta.sign(), basal=-5),
        }
        for weights, variant in variants.items():
            print(f"| {name} | {weights} | {judge(variant)} | |")
        print(f"| {name} | Balanced | {judge(balanced)} | {seconds:.0f} |")


if __name__ == "__main__":
    main()
