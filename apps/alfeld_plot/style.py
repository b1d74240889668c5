"""The look that all pictures share."""
import matplotlib  # type: ignore

INK = "#1b1f2a"
ACCENT = "#c8283c"


def use() -> None:
    matplotlib.rcdefaults()
    matplotlib.rcParams.update({
        "font.family": ["STIXGeneral", "DejaVu Sans"], "mathtext.fontset": "stix", "font.size": 12,
        "axes.titlesize": 13, "axes.linewidth": 0.7, "axes.formatter.use_mathtext": True,
        "axes.formatter.limits": (-3, 5), "legend.fontsize": 10.5, "legend.frameon": False,
        "contour.negative_linestyle": "solid", "grid.color": "0.9", "savefig.bbox": "tight",
        "pdf.fonttype": 42,
    })


def plain(text: str) -> str:
    """A user's text, which matplotlib is not to take for mathematics or for a hidden label."""
    return "".join(c if c.isprintable() else "?" for c in text).replace("$", r"\$").lstrip("_")
