import org.apache.spark.SparkContext
import org.apache.spark.streaming.Seconds

object Main {
  def main(args: Array[String]): Unit = {
    val sc = new SparkContext()
    timed {
      countClicks(sc, args) { clicks =>
        // Without the filter, Spark would keep the users who have left the window.
        clicks.reduceByKeyAndWindow(_ + _, _ - _, Seconds(10), Seconds(1), filterFunc = _._2 > 0)
      }
    }
    sc.stop()
  }
}
