"""Other people's simulators, set up to do the same work as ours."""

import numpy as np

import burstbench as bb


def harissa_model(net: bb.Network):
    """Harissa numbers the stimulus 0, and scales burst frequencies by `d0`."""
    from harissa import NetworkModel

    model = NetworkModel(net.n_genes)
    model.a[:, 1:] = net.k0 / net.d0, net.k1 / net.d0, 1 / net.burst_size
    model.d[:, 1:] = net.d0, net.d1
    model.basal[1:] = net.basal
    model.inter[0, 1:] = net.stimulus
    model.inter[1:, 1:] = net.theta.toarray()
    return model
