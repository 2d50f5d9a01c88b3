import { Seconds, StateSpec } from "firesteel/streaming";
import { replay } from "../../replay.js";
import { add, type Programs, throws } from "../../vocabulary.js";

const total = (values, sum) => values.reduce(add, sum ?? 0);
const initial = (sc) => sc.parallelize(Object.entries({ a: 100, z: 200 }));

function running(key, value, state) {
  const sum = (state.getOption() ?? 0) + (value ?? 0);
  if (!state.isTimingOut()) state.update(sum);
  return [key, value ?? 0, sum, state.isTimingOut()];
}

// Timeouts fire on time. Spark's side has to checkpoint every batch for that.
function expiring(clicks) {
  const spec = StateSpec.function(running).initialState(initial(clicks.context.sparkContext));
  return clicks.mapWithState(spec.timeout(Seconds(2)));
}

export default {
  "running totals": (sc) => replay(sc, (clicks) => clicks.updateStateByKey(total)),
  "totals from a first state": (sc) =>
    replay(sc, (clicks) => clicks.updateStateByKey(total, 3, initial(sc))),
  "values come in order, idle keys are called, and no state removes a key": (sc) =>
    replay(sc, (clicks) =>
      clicks.updateStateByKey((values, path) => {
        const next = `${path ?? ""}${values.join("")}.`;
        return next.endsWith("...") ? undefined : next;
      }),
    ),
  "an update that sees the time and the key": (sc) => {
    const lastSeen = (time, key, values, last) =>
      values.length === 0 ? last : `${key} at ${time.milliseconds}`;
    return replay(sc, (clicks) => clicks.updateStateByKey(lastSeen, 2));
  },
  "the state of a window": (sc) =>
    replay(sc, (clicks) => clicks.window(Seconds(3), Seconds(2)).updateStateByKey(total)),
  "a window of the state": (sc) =>
    replay(sc, (clicks) => clicks.updateStateByKey(total).window(Seconds(2), Seconds(3))),
  "mapWithState maps each record": (sc) =>
    replay(sc, (clicks) => clicks.mapWithState(StateSpec.function(running))),
  "mapWithState may remove a state, and give nothing": (sc) => {
    const pairUp = (time, key, value, state) => {
      const first = state.getOption();
      if (state.exists()) state.remove();
      else state.update(value);
      return first && [key, first, value, time.milliseconds];
    };
    return replay(sc, (clicks) => clicks.mapWithState(StateSpec.function(pairUp)));
  },
  timeouts: (sc) => replay(sc, expiring),
  "snapshots under timeouts": (sc) => replay(sc, (clicks) => expiring(clicks).stateSnapshots()),
  "getting a state that is not there throws": throws(/no state/i, (sc) =>
    replay(sc, (clicks) =>
      clicks.mapWithState(StateSpec.function((_key, _value, state) => state.get())),
    ),
  ),
} satisfies Programs;
