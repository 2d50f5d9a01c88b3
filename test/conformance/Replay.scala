package conformance

import org.apache.spark.SparkContext
import org.apache.spark.streaming.ManualStream
import org.apache.spark.streaming.dstream.DStream

import scala.collection.mutable

/** The twin of replay.ts. */
object Replay {
  type Click = (String, Int)

  // Spark serializes the outputs, so they cannot add to a local.
  private val results = mutable.Buffer.empty[Any]

  private val clicks = Seq("a1 b2 a3", "b4 c5", "", "a6 d7 a8 a9", "c1", "", "", "", "b2 a3 b4", "a5", "e6 a7", "")
    .map(_.split(" ").toSeq.filter(_.nonEmpty).map(click => (click.take(1), click.drop(1).toInt)))

  def replay(sc: SparkContext)(program: DStream[Click] => DStream[_]): Seq[Any] = {
    results.clear()
    ManualStream.run(sc, clicks.size) { ssc =>
      val queue = clicks.map(sc.parallelize(_, 1)).to(mutable.Queue)
      val source = ssc.queueStream(queue)
      // Spark takes from a queue only when asked, so a window with gaps would delay the batches.
      source.foreachRDD(_ => ())
      program(source).foreachRDD { (batch, time) =>
        results += ((time.milliseconds / 1000, batch.toLocalIterator.toList.sortBy(_.toString)))
        ()
      }
    }
    results.toList
  }
}
