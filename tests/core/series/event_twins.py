"""The rules for events, row by row, on lists of (datetime, x, y) at a regular step."""

from bisect import bisect_left, bisect_right
from datetime import datetime, timedelta
from operator import itemgetter


def _extreme(rows, column, low):
    """`max` and `min` both take the first of a tie."""
    pick = min if low in ("xy"[column - 1], "both") else max
    return pick(rows, key=lambda row: row[column])


def _event(rows, peak, lead, window_days, low):
    window, time = timedelta(days=window_days), itemgetter(0)
    first = bisect_left(rows, peak[0] - window, key=time)
    near = rows[first : bisect_right(rows, peak[0] + window, key=time)]
    if lead == "x":
        return peak[0], peak[1], _extreme(near, 2, low)[2]
    return peak[0], _extreme(near, 1, low)[1], peak[2]


def annual_maxima(rows, step, lead, window_days, first_month, low):
    rows, years, events = sorted(rows), {}, []
    for row in rows:
        years.setdefault(row[0].year - (row[0].month < first_month), []).append(row)
    for year, own in years.items():
        length = datetime(year + 1, first_month, 1) - datetime(year, first_month, 1)
        if 5 * len(own) * step < 4 * length:
            continue
        if lead is None:
            events.append((*_extreme(own, 1, low)[:2], _extreme(own, 2, low)[2]))
        else:
            peak = _extreme(own, 1 + (lead == "y"), low)
            events.append(_event(rows, peak, lead, window_days, low))
    return events


def peaks_over_threshold(rows, lead, threshold, separation_days, window_days, low):
    rows, column, storms = sorted(rows), 1 + (lead == "y"), []
    for row in rows:
        if row[column] < threshold if low in (lead, "both") else row[column] > threshold:
            if not storms or row[0] - storms[-1][-1][0] > timedelta(days=separation_days):
                storms.append([])
            storms[-1].append(row)
    return [_event(rows, _extreme(storm, column, low), lead, window_days, low) for storm in storms]
