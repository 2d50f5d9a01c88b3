package conformance

import conformance.Replay.replay
import org.apache.spark.streaming.Seconds

object windows extends Family {
  val add = (a: Int, b: Int) => a + b
  val subtract = (a: Int, b: Int) => a - b
  val hasRecords = (pair: (String, Int)) => pair._2 != 0

  val programs = Seq(
    "a window of 3 every 2" -> { sc => replay(sc)(_.window(Seconds(3), Seconds(2))) },
    "a window shorter than its slide" -> { sc => replay(sc)(_.window(Seconds(2), Seconds(3))) },
    "a window of windows" -> { sc =>
      replay(sc)(_.window(Seconds(2), Seconds(2)).window(Seconds(6), Seconds(4)))
    },
    "reduceByWindow" -> { sc => replay(sc)(_.map(_._2).reduceByWindow(add, Seconds(3), Seconds(1))) },
    // Spark goes on giving 0 for an empty window. Firesteel gives nothing, as without an inverse.
    "reduceByWindow with an inverse" -> { sc =>
      replay(sc)(_.map(_._2).reduceByWindow(add, subtract, Seconds(3), Seconds(1)).filter(_ != 0))
    },
    "countByWindow" -> { sc => replay(sc)(_.countByWindow(Seconds(2), Seconds(1))) },
    "countByValueAndWindow" -> { sc =>
      replay(sc)(_.map(_._1).countByValueAndWindow(Seconds(4), Seconds(2)))
    },
    "groupByKeyAndWindow keeps arrival order" -> { sc =>
      replay(sc)(_.groupByKeyAndWindow(Seconds(4), Seconds(1)).mapValues(_.toList))
    },
    "reduceByKeyAndWindow builds paths, oldest first" -> { sc =>
      val join = (a: String, b: String) => a + " " + b
      replay(sc)(_.mapValues(_.toString).reduceByKeyAndWindow(join, Seconds(4), Seconds(2)))
    },
    // Spark keeps a key for ever, at 0, unless told otherwise. In Firesteel it leaves with its last record.
    "an inverse window of 3 every 1" -> { sc =>
      replay(sc)(_.reduceByKeyAndWindow(add, subtract, Seconds(3), Seconds(1), 2, hasRecords))
    },
    "an inverse window of 5 every 2" -> { sc =>
      replay(sc)(_.reduceByKeyAndWindow(add, subtract, Seconds(5), Seconds(2), 3, hasRecords))
    },
    // Here Spark's inverse form counts the batches in the gaps, so its plain form gives the answer.
    "an inverse window shorter than its slide" -> { sc =>
      replay(sc)(_.reduceByKeyAndWindow(add, Seconds(1), Seconds(3)))
    },
    "a window joined with the batch" -> { sc =>
      replay(sc)(clicks => clicks.reduceByKeyAndWindow(add, Seconds(3)).leftOuterJoin(clicks))
    },
    "a length between batches throws" -> { sc =>
      replay(sc)(_.window(Seconds(2), Seconds(2)).window(Seconds(3)))
    },
    "a union of unequal slides throws" -> { sc =>
      replay(sc)(clicks => clicks.union(clicks.window(Seconds(2), Seconds(2))))
    },
  )
}
