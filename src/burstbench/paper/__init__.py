"""Our versions of the figures of Gaillard and Herbach, and the comparisons that they only mention.

Each figure's module has `measure(seed, effort)`, which gives a table, and `draw(table)`.
"""

FIGURES = {
    "fig2_four_models": "four_models",
    "fig3_thinning": "thinning",
    "fig4_toggle": "toggle",
    "tails": "tails",
    "pdmp_against_ssa": "pdmp_against_ssa",
}
