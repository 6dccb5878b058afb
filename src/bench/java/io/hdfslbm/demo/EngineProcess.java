package io.hdfslbm.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Joiner;
import com.google.common.base.Splitter;
import com.google.common.collect.Lists;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Runs a query engine in a JVM of its own. It answers each line of its input with one line. */
final class EngineProcess implements AutoCloseable {
  private final Process process;
  private final BufferedReader answers;
  private final Path log;

  /** Takes the main class and its arguments. The engine's log goes to the folder. */
  EngineProcess(String classpath, Path folder, String... main) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx3g",
                "-XX:+UseParallelGC"));
    Stream.of(
            "sun.nio.ch",
            "java.nio",
            "java.lang",
            "java.lang.invoke",
            "java.lang.reflect",
            "java.util",
            "jdk.internal.misc",
            "sun.util.calendar")
        .forEach(name -> command.add("--add-opens=java.base/" + name + "=ALL-UNNAMED"));
    command.addAll(Lists.asList("-cp", classpath, main));
    log = folder.resolve("engine.log");
    ProcessBuilder builder =
        new ProcessBuilder(command).directory(folder.toFile()).redirectError(log.toFile());
    builder.environment().put("SPARK_LOCAL_IP", "127.0.0.1");
    process = builder.start();
    answers = process.inputReader(UTF_8);
  }

  String ask(Object... words) throws IOException {
    process.outputWriter(UTF_8).append(Joiner.on(' ').join(words)).append('\n').flush();
    String answer = answers.readLine();
    if (answer == null) {
      throw new IOException("The engine has ended; see " + log);
    }
    return answer;
  }

  double[] askForNumbers(Object... words) throws IOException {
    return Splitter.on(' ').splitToStream(ask(words)).mapToDouble(Double::parseDouble).toArray();
  }

  @Override
  public void close() {
    process.destroy();
  }
}
