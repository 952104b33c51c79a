"""This module plots a count in further trials, beside that of a fair device."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from bayesfoa.common.formats import counted
from bayesfoa.priors.predictive import Predictive
from bayesfoa.views.plot import style
from bayesfoa.views.plot.lettering import literal

_TAIL_LEFT_OUT = 0.0005
_MOST_STEPS = 400


def draw_predictive(found: Predictive, ax: Axes | None) -> Axes:
    title = f"{literal(found.outcome)} in the next {counted(found.trials, 'trial')}"
    ax = style.canvas(ax, title, "count", "chance of each count")
    ends = [one.ppf([_TAIL_LEFT_OUT, 1 - _TAIL_LEFT_OUT]) for one in (found, found.if_fair)]
    low, high = np.min(ends), np.max(ends)
    # Where there are too many counts to draw, a step is the average of several.
    step = np.ceil((high - low + 1) / _MOST_STEPS)
    edges = np.arange(low, high + step + 1, step) - 0.5
    own, fair = (np.diff(one.cdf(edges)) / step for one in (found, found.if_fair))
    ax.stairs(own, edges, fill=True, color=style.BLUE, alpha=0.45, label="this device")
    ax.stairs(fair, edges, color=style.GREY, linewidth=1.3, label="a fair device")
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    style.in_percent(ax.yaxis)
    return style.with_legend(ax)
