"""The time to score every pair of a large network, beside pandas and scikit-learn.

    python benchmarks/scoring.py --genes 2000

The peer computes average precision and AUROC alone; `score` computes every metric.
"""

import argparse
from time import process_time

import numpy as np
import pandas as pd
from sklearn.metrics import average_precision_score, roc_auc_score

import burstbench as bb

PAIR = ["regulator", "target"]


def peer(edges: pd.DataFrame, net: bb.Network) -> dict[str, float]:
    joined = edges.merge(net.edges(), on=PAIR, how="left")
    labels, strength = joined["weight"].notna(), joined["score"].abs()
    return {
        "average_precision": average_precision_score(labels, strength),
        "auroc": roc_auc_score(labels, strength),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--genes", type=int, default=2000)
    net = bb.generate_network("scale_free", parser.parse_args().genes, seed=1)
    regulators = [*net.genes, "stimulus"] if net.stimulus.any() else net.genes
    pairs = pd.MultiIndex.from_product([regulators, net.genes], names=PAIR).to_frame(index=False)
    pairs = pairs[pairs["regulator"] != pairs["target"]]
    cases = {"distinct": np.random.default_rng(1).normal(size=len(pairs)), "all tied": 1.0}
    bb.score(net.edges(), net)  # imports

    print("| Scores | Pairs | `score`, CPU s | Peer, CPU s | Ratio |\n|---|---|---|---|---|")
    for name, scores in cases.items():
        edges, seconds, results = pairs.assign(score=scores), [], []
        for scorer in (bb.score, peer):
            start = process_time()
            results.append(scorer(edges, net))
            seconds.append(process_time() - start)
        for metric, value in results[1].items():
            np.testing.assert_allclose(results[0][metric], value, rtol=1e-9)
        ours, theirs = seconds
        print(f"| {name} | {len(edges):,} | {ours:.1f} | {theirs:.1f} | {theirs / ours:.1f} |")


if __name__ == "__main__":
    main()
