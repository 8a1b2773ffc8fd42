"""What happens to one gene between two readings, with continuous levels or with molecules.

Both go on for `hours`, of which the promoter transcribes at the rate `s0` for the first `on_for`.
"""

from burstbench.simulation.kernels.compiler import inlined
from burstbench.simulation.kernels.draws import Key, binomial, child, exponential, poisson, uniform
from burstbench.simulation.kernels.elementary import exp, exp_and_expm1, log
from burstbench.simulation.kernels.flow import decay, double_overlap
from burstbench.simulation.kernels.layout import Records

_N_DEATHS, _DEATHS, _N_BIRTHS, _BIRTHS, _LIVES, _OLD_PROTEINS, _NEW_PROTEINS = range(7)


@inlined
def advance_levels(gene: Records, own: Records, hours: float, on_for: float, s0: float) -> None:
    if on_for:
        _flow(gene, own, on_for, s0, 0.0)
    _flow(gene, own, hours - on_for, gene.splicing * own.pre_mrna, gene.splicing)
    if own.pre_mrna:
        own.pre_mrna *= exp(-gene.splicing * hours)


@inlined
def _flow(gene: Records, own: Records, hours: float, inflow: float, waning: float) -> None:
    """The flow when mRNA also arrives at the rate `inflow * exp(-waning * t)`."""
    x0, x1, fading = gene.d0 * hours, gene.d1 * hours, waning * hours
    mrna_left, protein_left, overlap = decay(x0, x1)
    own.protein = own.protein * protein_left + gene.translation * own.mrna * hours * overlap
    own.mrna *= mrna_left
    if inflow:
        own.mrna += inflow * hours * decay(fading, x0)[2]
        own.protein += gene.translation * inflow * hours**2 * double_overlap(fading, x0, x1)


@inlined
def advance_molecules(
    gene: Records, own: Records, key: Key, hours: float, on_for: float, s0: float
) -> None:
    """Draw each mRNA's birth and death, and skip those of the proteins.

    Given the mRNAs' lives, the proteins that were made and are still there are a Poisson number,
    and each older protein has survived on its own.
    """
    mortality = -exp_and_expm1(-gene.d0 * hours)[1]
    n_deaths = binomial(child(key, _N_DEATHS), own.mrna, mortality) if own.mrna else 0.0
    own.mrna -= n_deaths
    exposure, deaths = own.mrna * _exposure(gene.d1, 0.0, hours, hours), child(key, _DEATHS)
    for k in range(int(n_deaths)):
        died = -log(1 - mortality * uniform(deaths, k)) / gene.d0
        exposure += _exposure(gene.d1, 0.0, died, hours)
    births, lives = child(key, _BIRTHS), child(key, _LIVES)
    for k in range(int(poisson(child(key, _N_BIRTHS), s0 * on_for)) if on_for else 0):
        born = on_for * uniform(births, k)
        died = born + exponential(lives, k) / gene.d0
        own.mrna += died > hours
        exposure += _exposure(gene.d1, born, min(died, hours), hours)
    old = binomial(child(key, _OLD_PROTEINS), own.protein, exp(-gene.d1 * hours))
    own.protein = old + poisson(child(key, _NEW_PROTEINS), gene.translation * exposure)


@inlined
def _exposure(d1: float, born: float, died: float, now: float) -> float:
    """An mRNA's hours of translation, each weighted by the chance that its protein lasts to now."""
    return -exp(d1 * (died - now)) * exp_and_expm1(d1 * (born - died))[1] / d1
