package conformance

import conformance.Replay.{replay, Click}
import org.apache.spark.{HashPartitioner, SparkContext}
import org.apache.spark.streaming.{Seconds, State, StateSpec, Time}
import org.apache.spark.streaming.dstream.DStream

object states extends Family {
  val total = (values: Seq[Int], sum: Option[Int]) => Option(values.sum + sum.getOrElse(0))
  def initial(sc: SparkContext) = sc.parallelize(Seq(("a", 100), ("z", 200)))

  val running = (key: String, value: Option[Int], state: State[Int]) => {
    val sum = state.getOption().getOrElse(0) + value.getOrElse(0)
    if (!state.isTimingOut()) state.update(sum)
    (key, value.getOrElse(0), sum, state.isTimingOut())
  }

  // Spark looks for idle keys only when it checkpoints, by default every tenth batch. Firesteel's
  // timeouts fire on time, as Spark's do when it checkpoints every batch.
  def expiring(clicks: DStream[Click]) = {
    val spec = StateSpec.function(running).initialState(initial(clicks.context.sparkContext))
    val mapped = clicks.mapWithState(spec.timeout(Seconds(2)))
    mapped.checkpoint(Seconds(1))
    mapped
  }

  val programs = Seq(
    "running totals" -> { sc => replay(sc)(_.updateStateByKey(total)) },
    "totals from a first state" -> { sc =>
      replay(sc)(_.updateStateByKey(total, new HashPartitioner(3), initial(sc)))
    },
    "values come in order, idle keys are called, and no state removes a key" -> { sc =>
      replay(sc)(_.updateStateByKey { (values: Seq[Int], path: Option[String]) =>
        Some(path.getOrElse("") + values.mkString + ".").filterNot(_.endsWith("..."))
      })
    },
    "an update that sees the time and the key" -> { sc =>
      val lastSeen = (time: Time, key: String, values: Seq[Int], last: Option[String]) =>
        if (values.isEmpty) last else Some(s"$key at ${time.milliseconds}")
      replay(sc)(_.updateStateByKey(lastSeen, new HashPartitioner(2), true))
    },
    "the state of a window" -> { sc =>
      replay(sc)(_.window(Seconds(3), Seconds(2)).updateStateByKey(total))
    },
    "a window of the state" -> { sc =>
      replay(sc)(_.updateStateByKey(total).window(Seconds(2), Seconds(3)))
    },
    "mapWithState maps each record" -> { sc => replay(sc)(_.mapWithState(StateSpec.function(running))) },
    "mapWithState may remove a state, and give nothing" -> { sc =>
      val pairUp = (time: Time, key: String, value: Option[Int], state: State[Int]) => {
        val first = state.getOption()
        if (state.exists()) state.remove() else state.update(value.get)
        first.map((key, _, value.get, time.milliseconds))
      }
      replay(sc)(_.mapWithState(StateSpec.function(pairUp)))
    },
    "timeouts" -> { sc => replay(sc)(expiring) },
    "snapshots under timeouts" -> { sc => replay(sc)(expiring(_).stateSnapshots()) },
    "getting a state that is not there throws" -> { sc =>
      replay(sc)(_.mapWithState(StateSpec.function((_: String, _: Option[Int], state: State[Int]) => state.get())))
    },
  )
}
