from operator import add, sub

from clicks import Counts, context_with_manual_clock, count_clicks
from helpers import timed


def count(clicks: Counts) -> Counts:
    # Without the filter, Spark would keep the users who have left the window.
    return clicks.reduceByKeyAndWindow(
        add, sub, 10, 1, filterFunc=lambda pair: pair[1] > 0
    )


sc = context_with_manual_clock()
timed(lambda: count_clicks(sc, count))
sc.stop()
