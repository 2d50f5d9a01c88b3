import java.nio.charset.StandardCharsets.UTF_8

/** Runs `job` BENCH_REPEATS times. Each time it prints the job's lines, then how long it took. */
object timed {
  def apply(job: => Iterable[String]): Unit =
    for (_ <- 1 to sys.env.getOrElse("BENCH_REPEATS", "1").toInt) {
      val start = System.nanoTime()
      val lines = job
      val seconds = (System.nanoTime() - start) / 1e9
      System.out.write((lines.toSeq :+ s"#seconds $seconds\n").mkString("\n").getBytes(UTF_8))
      System.out.flush()
    }
}
