"""A report as one self-contained HTML page. Plots need matplotlib; without it the page has the table."""

import base64
import html
import importlib.util
import io
import math
from typing import Any

from ...core.version import VERSION
from .report import FAIL, PASS, Figure, Picture, Plot, Report

NO_PLOTS = 'plots need matplotlib: pip install ".[plot]" in the Windsea folder'

_STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; color: #1b2730; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; display: block; overflow-x: auto }
th, td { text-align: left; padding: .25rem 1.2rem .25rem 0; border-bottom: 1px solid #d8dfe3 }
dl { display: flex; flex-wrap: wrap; gap: .5rem 2rem; padding: .75rem 1rem; background: #f1f5f7 }
dt { color: #5b6a75; font-size: .85em } dd { margin: 0; overflow-wrap: anywhere }
.pass { color: #14702f } .FAIL { color: #b3261e; font-weight: bold }
h2 { margin: 2.5rem 0 0 } img { max-width: 100% } footer { color: #5b6a75; margin-top: 2rem }
"""


def can_plot() -> bool:
    return importlib.util.find_spec("matplotlib") is not None


def page(report: Report) -> str:
    escape = html.escape
    header, *rows = report.table
    lines = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(report.title)}</title><style>{_STYLE}</style>",
        f"<h1>{escape(report.title)}</h1><p>{escape(report.lead)}</p>",
        *_settings(report.settings),
        "<table>",
        "<tr>" + "".join(f"<th>{escape(cell)}</th>" for cell in header) + "</tr>",
        *("<tr>" + "".join(map(_cell, row)) + "</tr>" for row in rows),
        "</table>",
    ]
    for figure in report.figures if can_plot() else ():
        lines.append(f"<h2>{escape(figure.title)}</h2><p>{escape(figure.caption)}</p>")
        lines.append(f'<img alt="{escape(figure.title)}" src="data:image/png;base64,{_png(figure)}">')
    lines.append(
        f"<footer>Computed by Windsea {VERSION}{'' if can_plot() else '; ' + escape(NO_PLOTS)}.</footer></html>"
    )
    return "\n".join(lines) + "\n"


def _settings(settings: dict[str, str]) -> list[str]:
    items = [f"<div><dt>{html.escape(name)}</dt><dd>{html.escape(text)}</dd></div>" for name, text in settings.items()]
    return ['<dl aria-label="Settings">', *items, "</dl>"] if items else []


def _cell(text: str) -> str:
    return f'<td class="{text}">{text}</td>' if text in (PASS, FAIL) else f"<td>{html.escape(text)}</td>"


def _png(figure: Figure) -> str:
    import matplotlib.figure

    count = len(figure.panels)
    columns = 3 if count == 3 else min(count, 2)
    rows = math.ceil(count / columns)
    canvas = matplotlib.figure.Figure(figsize=(7 if count == 1 else 11, 3.6 * rows), layout="constrained")
    for number, panel in enumerate(figure.panels, start=1):
        axes = canvas.add_subplot(rows, columns, number)
        axes.set_title(panel.title, fontsize=11, parse_math=False)
        if isinstance(panel, Plot):
            _draw_plot(axes, panel)
        else:
            _draw_picture(axes, panel)
    buffer = io.BytesIO()
    canvas.savefig(buffer, format="png", dpi=110, metadata={"Software": None})
    return base64.b64encode(buffer.getvalue()).decode()


def _draw_plot(axes: Any, plot: Plot) -> None:
    for curve in plot.curves:
        axes.plot(curve.x, curve.y, curve.style, label=curve.label, linewidth=1.2, markersize=4)
    scales = {f"{axis}scale": "log" for axis in plot.log}
    axes.set(xlabel=plot.x_label, ylabel=plot.y_label, aspect=1 if plot.square else "auto", **scales)
    if plot.y_range:
        axes.set_ylim(plot.y_range)
    axes.grid(alpha=0.25)
    if any(curve.label for curve in plot.curves):
        axes.legend(fontsize=9)


def _draw_picture(axes: Any, picture: Picture) -> None:
    colours = {"cmap": "RdBu_r", "vmin": -picture.limit, "vmax": picture.limit} if picture.limit else {}
    step = math.ceil(max(picture.values.shape) / 1024)
    image = axes.imshow(picture.values[::step, ::step], origin="lower", extent=picture.extent, **colours)
    axes.set(xlabel=picture.axis_label.format("x"), ylabel=picture.axis_label.format("y"))
    axes.figure.colorbar(image, ax=axes, label=picture.value_label)
