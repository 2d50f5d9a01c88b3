// Spark keeps its manual clock private to this package.
package org.apache.spark.streaming

import java.util.concurrent.{LinkedBlockingQueue, TimeUnit}

import org.apache.spark.SparkContext
import org.apache.spark.streaming.dstream.ConstantInputDStream
import org.apache.spark.streaming.scheduler.{StreamingListener, StreamingListenerBatchCompleted}
import org.apache.spark.util.{ManualClock, Utils}

import scala.annotation.nowarn

@nowarn("cat=deprecation") // Spark would have us use Structured Streaming.
object ManualStream {
  /** Runs the stream that `declare` makes for so many one-second batches, one after another. */
  def run(sc: SparkContext, batches: Int)(declare: StreamingContext => Unit): Unit = {
    sc.conf.set("spark.streaming.clock", classOf[ManualClock].getName)
    val ssc = new StreamingContext(sc, Seconds(1))
    val failures = new LinkedBlockingQueue[Option[String]]
    ssc.addStreamingListener(new StreamingListener {
      override def onBatchCompleted(event: StreamingListenerBatchCompleted): Unit =
        failures.put(event.batchInfo.outputOperationInfos.values.flatMap(_.failureReason).headOption)
    })
    try {
      // Spark refuses states and inverse windows without one.
      ssc.checkpoint(Utils.createTempDir().getPath)
      declare(ssc)
      // Spark does not report a batch in which no output is due.
      new ConstantInputDStream(ssc, sc.emptyRDD[Int]).foreachRDD(_ => ())
      ssc.start()
      for (_ <- 1 to batches) {
        ssc.scheduler.clock.asInstanceOf[ManualClock].advance(1000)
        val failure = Option(failures.poll(2, TimeUnit.MINUTES)).getOrElse(Some("A batch never ended."))
        failure.foreach(sys.error)
      }
    } finally {
      ssc.stop(stopSparkContext = false)
      sc.conf.remove("spark.streaming.clock")
      sc.checkpointDir = None
    }
  }
}
