import org.apache.spark.rdd.RDD

/** The twin of checksum.ts. */
object checksum {
  def hashItems(items: Array[Int], seed: Int): Int = {
    var hash = seed
    for (i <- items.indices) hash *= 2 * items(i) + 3
    hash
  }

  def apply(hashes: RDD[Int]): Seq[String] = {
    val (count, sum) = hashes.aggregate((0L, 0))(
      (total, hash) => (total._1 + 1, total._2 + hash),
      (a, b) => (a._1 + b._1, a._2 + b._2),
    )
    Seq(s"count $count", s"checksum ${Integer.toUnsignedString(sum)}")
  }
}
