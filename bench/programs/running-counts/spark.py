from clicks import Counts, context_with_manual_clock, count_clicks
from helpers import timed


def count(clicks: Counts) -> Counts:
    return clicks.updateStateByKey(lambda ones, total: (total or 0) + sum(ones))


sc = context_with_manual_clock()
timed(lambda: count_clicks(sc, count))
sc.stop()
