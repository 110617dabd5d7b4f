"""The tables that ``seiswatch validate`` and ``seiswatch fit foreshock`` print."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from seiswatch_detectors.times import format_time

if TYPE_CHECKING:
    from seiswatch_detectors.foreshock import Comparison, HeldOut, SizeTable, Validation
    from seiswatch_detectors.scoring import Interval


def print_validation(
    real: "Validation", target_magnitude: float, simulated: Mapping[str, Sequence["Comparison"]]
) -> None:
    since, until = format_time(real.since)[:10], format_time(real.until)[:10]
    print(f"{real.events:,} events of M{real.min_magnitude:g}+ from {since} to {until}")
    larger = real.tables[0].question
    _print_forecasts("A larger event", [table for table in real.tables if table.question == larger])
    targets = [table for table in real.tables if table.question != larger]
    _print_forecasts(f"A larger event of M{target_magnitude:g}+", targets)
    _print_types(real)
    for parameter_set, rows in simulated.items():
        _print_comparison(parameter_set, rows)


def print_held_out(held_out: "HeldOut") -> None:
    trial = ", with the same fit made on the time before" if held_out.is_trial else ""
    _print_table(
        f"Held out from {format_time(held_out.since)[:10]}{trial}: gains in bits over the observed frequency",
        ("N", "Forecasts", "Clusters", "Local fit", "Bundled model", "Local less bundled (95%)"),
        [
            (
                _sizes(row.min_size, row.max_size),
                f"{row.forecasts:,}",
                f"{row.clusters:,}",
                f"{row.local_gain_bits:.3f}",
                f"{row.bundled_gain_bits:.3f}",
                _interval(row.lead_bits),
            )
            for row in held_out.rows
        ],
    )


def _print_forecasts(question: str, tables: Sequence["SizeTable"]) -> None:
    _print_table(
        f"{question} within 30 days: skill, with gains in bits over the observed frequency",
        ("N", "Forecasts", "Mean", "Observed", "AUC", "Gain (95%)", "2ΔEntropy", "ΔAIC", "Pairwise AUC", "Gain"),
        [
            (
                _sizes(table.min_size, table.max_size),
                f"{table.forecasts:,}",
                f"{table.mean_probability:.1%}",
                f"{table.happened / table.forecasts:.1%}",
                f"{table.roc_area:.3f}",
                _interval(table.gain_bits),
                f"{table.twice_delta_entropy:.1f}",
                f"{table.delta_aic:.1f}",
                f"{table.pairwise_roc_area:.3f}",
                f"{table.pairwise_gain_bits.estimate:.3f}",
            )
            for table in tables
        ],
    )
    _print_table(
        f"{question} within 30 days: reliability",
        ("N", "Forecast", "Clusters", "Foreshocks", "Observed", "95% interval"),
        [
            (
                _sizes(table.min_size, table.max_size),
                f"{100 * row.low:.0f}–{row.high:.0%}",
                f"{row.forecasts:,}",
                f"{row.happened:,}",
                f"{row.frequency:.0%}",
                f"{100 * row.frequency_low:.0f}–{row.frequency_high:.0%}",
            )
            for table in tables
            if table.min_size == table.max_size
            for row in table.reliability
        ],
    )


def _print_types(real: "Validation") -> None:
    _print_table(
        "Cluster types",
        ("N from", "Clusters", "Foreshock", "Swarm", "Mainshock-aftershock"),
        [
            (
                str(row.min_size),
                f"{row.clusters:,}",
                *(f"{n:,} ({n / row.clusters:.1%})" for n in (row.foreshock, row.swarm, row.mainshock_aftershock)),
            )
            for row in real.types
            if row.clusters
        ],
    )


def _print_comparison(parameter_set: str, rows: Sequence["Comparison"]) -> None:
    _print_table(
        f"Real against simulated catalogs ({parameter_set.replace('_', ' ')} ETAS; the last three for N = 2–20)",
        ("Measure", "Real", "Simulated median", "95% range", "Reach the real value"),
        [
            (
                row.measure,
                f"{row.real:.4g}",
                f"{row.median:.4g}",
                f"{row.low:.4g} to {row.high:.4g}",
                f"{row.at_least_real} of {row.simulations}",
            )
            for row in rows
        ],
    )


def _sizes(least: int, most: int) -> str:
    return str(least) if least == most else f"{least}–{most}"


def _interval(interval: "Interval") -> str:
    if math.isnan(interval.low):
        return f"{interval.estimate:.3f} (too few clusters)"
    return f"{interval.estimate:.3f} ({interval.low:.3f} to {interval.high:.3f})"


def _print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Markdown, so that it pastes into a report; never wrapped, whatever the terminal's width."""
    lines = [header, *([cell.replace("nan", "n/a") for cell in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * (width - 1) + ":" for width in widths])
    print(f"\n{title}\n")
    for line in lines:
        print("|", " | ".join(cell.rjust(width) for cell, width in zip(line, widths, strict=True)), "|")
