"""The look that all figures share."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

INK, MUTED, FAINT = "#1f2933", "#66727f", "#d5dae0"
BLUE, RED = "#1f6fb2", "#cc4b2e"
# Okabe and Ito's colours, which colour-blind readers can tell apart, then some of Paul Tol's.
COLOURS = (
    "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9",
    "#332288", "#999933", "#882255", "#44aa99",
)  # fmt: skip

_SETTINGS: dict[Any, Any] = {
    "text.parse_math": False,  # a `$` in a user's name is only a `$`
    "font.sans-serif": ["Helvetica", "Arial", "Liberation Sans", "DejaVu Sans"],
    "font.size": 9,
    "text.color": INK,
    "axes.prop_cycle": matplotlib.rcsetup.cycler(color=COLOURS),
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 9,
    "axes.titleweight": "bold",
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "lines.linewidth": 1.3,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 144,
    "svg.fonttype": "none",
    "svg.hashsalt": "burstbench",  # the same figure gives the same bytes
}


@contextmanager
def figure_style() -> Iterator[None]:
    """Draw and save figures inside this. Mathtext is off, so see `log_scale` for log axes."""
    with matplotlib.style.context(["default", _SETTINGS]), warnings.catch_warnings():
        # In an SVG the browser draws the text, with fonts for any script.
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def log_scale(axes: Any, which: str) -> None:
    """Make axis "x" or "y" logarithmic, with plain numbers where mathtext would be."""
    axes.set(**{f"{which}scale": "log"})
    axis = getattr(axes, f"{which}axis")
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1,) if high > 100 * low else (1, 2, 5), numticks=8))
    axis.set_major_formatter(lambda value, _: f"{value:,g}")
    axis.set_minor_locator(NullLocator())


def shorten(name: object, length: int = 28) -> str:
    """A name cut in the middle, as names of one family tend to differ at an end."""
    text, half = str(name), length // 2
    return text if len(text) <= length else f"{text[: half - 1]}…{text[-half:]}"


def data_uri(figure: Figure) -> str:
    """A figure as the source of an <img>, where an SVG can neither run scripts nor clash in ids."""
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
