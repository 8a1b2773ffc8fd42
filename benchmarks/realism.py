"""Simulated against real counts, gene by gene.

    python benchmarks/realism.py semrau2017/panel_real.txt docs/images/realism.png

The real genes keep their fitted kinetics, and are wired at random.
"""

import argparse

import numpy as np
import pandas as pd
from anndata import AnnData
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.stats import spearmanr

import burstbench as bb
from burstbench.report.style import BLUE, MUTED, figure_style, log_scale

BURN_IN = 1000  # hours: real cells are not empty at time 0, and some mRNAs last for days
STATISTICS = {
    "Mean count": lambda counts: counts.mean(),
    "Variance": lambda counts: counts.var(),
    "Share of zeros": lambda counts: (counts == 0).mean(),
}


def simulate_like(real: AnnData) -> AnnData:
    fit = bb.fit_kinetics(real)
    structure = bb.generate_network("scale_free", len(fit), seed=1).replace(genes=fit.index)
    net = bb.balance(structure, kinetics=fit, seed=1)
    times = np.unique(real.obs["time"])
    return bb.simulate(net, times, real.n_obs // times.size, burn_in=BURN_IN, seed=1)


def panel(axes: Axes, title: str, real: pd.Series, simulated: pd.Series) -> None:
    axes.scatter(real, simulated, s=16, color=BLUE, alpha=0.75, linewidth=0)
    if title == "Share of zeros":
        limits = (0, 1)
        gap = f"median difference {np.median(simulated - real):+.2f}"
    else:
        limits = (min(*real, *simulated) / 1.5, max(*real, *simulated) * 1.5)
        gap = f"median ratio {np.median(simulated / real):.2f}"
    axes.plot(limits, limits, color=MUTED, linewidth=0.7, zorder=0)
    axes.set(title=title, xlabel="Real", ylabel="Simulated", xlim=limits, ylim=limits)
    if limits[0] > 0:
        log_scale(axes, "x")
        log_scale(axes, "y")
    print(f"{title}: rank correlation {spearmanr(real, simulated).statistic:.2f}, {gap}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("counts", help="any file that read_dataset reads")
    parser.add_argument("picture")
    arguments = parser.parse_args()
    real = bb.read_dataset(arguments.counts)
    simulated = simulate_like(real)
    tables = real[:, simulated.var_names].to_df(), simulated.to_df()
    with figure_style():
        figure = Figure(figsize=(9, 3), layout="constrained")
        for axes, (title, statistic) in zip(figure.subplots(1, 3), STATISTICS.items(), strict=True):
            panel(axes, title, *map(statistic, tables))
        figure.savefig(arguments.picture, dpi=110)


if __name__ == "__main__":
    main()
