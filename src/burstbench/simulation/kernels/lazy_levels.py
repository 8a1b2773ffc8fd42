"""The flow of one gene between two readings, with a promoter or pre-mRNA that feeds its mRNA."""

from burstbench.simulation.kernels.compiler import inlined
from burstbench.simulation.kernels.elementary import exp
from burstbench.simulation.kernels.flow import decay, double_overlap
from burstbench.simulation.kernels.layout import Records


@inlined
def advance_levels(gene: Records, own: Records, hours: float, on_for: float, s0: float) -> None:
    """Go on for `hours`, of which the promoter transcribes at rate `s0` for the first `on_for`."""
    if on_for:
        _flow(gene, own, on_for, s0, 0.0)
    _flow(gene, own, hours - on_for, gene.splicing * own.pre_mrna, gene.splicing)
    if own.pre_mrna:
        own.pre_mrna *= exp(-gene.splicing * hours)


@inlined
def _flow(gene: Records, own: Records, hours: float, inflow: float, waning: float) -> None:
    """The flow when mRNA also arrives at the rate `inflow * exp(-waning * t)`."""
    mrna_left, protein_left, overlap = decay(gene.d0, gene.d1, hours)
    own.protein = own.protein * protein_left + gene.translation * own.mrna * overlap
    own.mrna *= mrna_left
    if inflow:
        own.mrna += inflow * decay(waning, gene.d0, hours)[2]
        chain = double_overlap(waning * hours, gene.d0 * hours, gene.d1 * hours)
        own.protein += gene.translation * inflow * hours**2 * chain
