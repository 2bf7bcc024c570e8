"""Means, Markdown tables and the performance profile."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

SHIFT_SECONDS = 0.01


def geometric_mean(values: Iterable[float], shift: float = 0.0) -> float:
    """The shift keeps the smallest values, which are mostly noise, from ruling the mean."""
    return float(np.exp(np.mean(np.log(np.fromiter(values, float) + shift))) - shift)


def figure(value: float, decimals: int = 2) -> str:
    """Three significant digits, or fewer where that would take more decimals than given."""
    rounded = float(f"{value:.3g}")
    needed = 0 if rounded >= 100 else 1 if rounded >= 10 else 2 if rounded >= 1 else 3
    return f"{value:,.{min(decimals, needed)}f}"


def print_table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[object]], labelled: bool = True
) -> None:
    """As the manual has them. Columns are set to the right, except a first one of labels."""
    header_line, *lines = (f"| {' | '.join(map(_text, row))} |" for row in (header, *rows))
    rule = ("|---|" if labelled else "|--:|") + "--:|" * (len(header) - 1)
    print(f"\n### {shown(title)}\n", header_line, rule, *lines, sep="\n", flush=True)


def shown(text: str) -> str:
    """A file's name may hold control characters, which a terminal would obey."""
    return text if text.isprintable() else ascii(text)[1:-1]


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 100 <= value < 1e6 else f"{value:.3g}"
    if isinstance(value, int):
        return f"{value:,}"
    return shown(" ".join(str(value).split())).replace("|", r"\|")


def progress(line: str) -> None:
    """To standard error, so that standard output holds only the report."""
    print(shown(line), file=sys.stderr, flush=True)


def performance_ratios(seconds: dict[str, list[float]]) -> dict[str, np.ndarray]:
    """Each solver's times over the best for each model, sorted; failures (inf) are left out."""
    times = {solver: np.array(values) for solver, values in seconds.items()}
    best = np.min(list(times.values()), axis=0)
    return {name: np.sort(t[np.isfinite(t)] / best[np.isfinite(t)]) for name, t in times.items()}


def plot_profile(title: str, seconds: dict[str, list[float]], path: Path) -> None:
    """Dolan and Moré's profile: the share of models solved within a factor of the best time."""
    from matplotlib.figure import Figure

    ratios = performance_ratios(seconds)
    models = len(next(iter(seconds.values())))
    edge = 1.5 * max(2.0, *(values.max(initial=1) for values in ratios.values()))
    plot = Figure(figsize=(7, 4.2), layout="constrained")
    axes = plot.subplots()
    for solver, values in ratios.items():
        shares = np.r_[np.arange(values.size + 1), values.size] / models
        width = 2.6 if solver == "jsmooth" else 1.3
        axes.step(np.r_[1, values, edge], shares, where="post", label=solver, linewidth=width)
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlim=(1, edge), ylim=(0, 1.02))
    axes.set(xlabel="time / best time for the model", ylabel="share of models solved")
    axes.set_title(f"{shown(title)}: {models} models", parse_math=False)
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    plot.savefig(path, dpi=130)
