package conformance

import java.nio.charset.StandardCharsets.UTF_8

import com.fasterxml.jackson.databind.ObjectMapper
import com.fasterxml.jackson.module.scala.DefaultScalaModule
import org.apache.spark.SparkContext

import scala.collection.immutable.ListMap
import scala.util.control.NonFatal

/** Each file of programs holds one, named as the file is. */
trait Family {
  implicit class Named(name: String) {
    def ->(program: SparkContext => Any) = (name, program)
  }

  def programs: Seq[(String, SparkContext => Any)]
}

/** Runs the named families on one real SparkContext, and prints their answers as JSON. */
object RunScala {
  def main(names: Array[String]): Unit = {
    val sc = new SparkContext()
    sc.setLogLevel("OFF")
    val answers = names.map { name =>
      val family = Class.forName(s"conformance.$name$$").getField("MODULE$").get(null)
      family.asInstanceOf[Family].programs.map { case (title, program) =>
        (title, answer(sc, title, program))
      }.to(ListMap)
    }
    sc.stop()
    val json = new ObjectMapper().registerModule(DefaultScalaModule).writeValueAsString(answers)
    System.out.write(json.getBytes(UTF_8))
    System.out.flush()
  }

  private def answer(sc: SparkContext, title: String, program: SparkContext => Any): Any =
    try program(sc)
    catch {
      case NonFatal(error) if title.split(" ").contains("throws") =>
        Map("throws" -> error.getClass.getSimpleName)
    }
}
