package io.hdfslbm.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;

/** Runs src/spark/SparkQueries.java, and talks to it. */
public final class SparkProcess implements AutoCloseable {
  private final Process process;
  private final BufferedReader answers;

  /** The classpath has Spark and the compiled class. Spark's log goes to the folder. */
  public SparkProcess(String classpath, Path folder) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx3g",
                "-XX:+UseParallelGC",
                "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
                "--add-opens=java.base/java.nio=ALL-UNNAMED",
                "--add-opens=java.base/java.lang.invoke=ALL-UNNAMED",
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "--add-opens=java.base/sun.util.calendar=ALL-UNNAMED",
                "-cp",
                classpath,
                "SparkQueries")
            .directory(folder.toFile())
            .redirectError(folder.resolve("spark.log").toFile());
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    process = builder.start();
    answers = process.inputReader(UTF_8);
  }

  public void generate(Path folder, String format, double scale, int files) throws IOException {
    ask("generate " + folder.toUri() + " " + format + " " + scale + " " + files);
  }

  /** Returns the time of each query in milliseconds. */
  public double[] query(String folder, String format, int count, long seed) throws IOException {
    return Splitter.on(' ')
        .splitToStream(ask("query " + folder + " " + format + " " + count + " " + seed))
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  private String ask(String command) throws IOException {
    process.outputWriter(UTF_8).append(command).append('\n').flush();
    String answer = answers.readLine();
    if (answer == null) {
      throw new IOException("Spark has ended; see spark.log");
    }
    return answer;
  }

  @Override
  public void close() {
    process.destroy();
  }
}
