package io.hdfslbm.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hdfslbm.Stop;
import io.hdfslbm.cli.WithPeriods;
import io.hdfslbm.config.Periods;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.net.URL;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A daemon, on a thread of this JVM or as a process, seen through its log and its endpoint. */
public final class RunningDaemon implements AutoCloseable {
  private static final Pattern URL = Pattern.compile("status at (\\S+)\\n");
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  /** Timers to suit a test. Options given later win. */
  private static final List<String> QUICK =
      List.of(
          LiveCluster.BY_LOAD,
          "-Ddfs.lbm.interval=2s",
          "-Ddfs.lbm.poll-interval=200ms",
          "-Ddfs.lbm.retry-delay=500ms",
          "-Ddfs.lbm.slot=250ms",
          "-Ddfs.lbm.window=6s",
          "-Ddfs.lbm.http-address=127.0.0.1:0");

  private Callable<String> log;
  private final Runnable terminate;
  private final CompletableFuture<Integer> exit;
  private final Process process;
  private boolean killed;

  private RunningDaemon(
      Callable<String> log, Runnable terminate, CompletableFuture<Integer> exit, Process process) {
    this.log = log;
    this.terminate = terminate;
    this.exit = exit;
    this.process = process;
  }

  public static RunningDaemon inThisJvm(Object... options) {
    return onAThread(
        new Periods(Periods.USUAL.sampleGap(), Duration.ofSeconds(3), Periods.USUAL.verdictSpan()),
        arguments(options));
  }

  /** For a test that waits for counters. */
  public static RunningDaemon withShortPeriods(Object... options) {
    return onAThread(Cli.SHORT, arguments(options));
  }

  /** Without the timers that suit a test. */
  public static RunningDaemon withDefaults(Object... options) {
    return onAThread(
        Periods.USUAL,
        Stream.concat(Stream.of("daemon"), Arrays.stream(options).map(Object::toString)));
  }

  private static RunningDaemon onAThread(Periods periods, Stream<String> arguments) {
    StringWriter err = new StringWriter();
    Stop stop = new Stop();
    String[] args = arguments.toArray(String[]::new);
    CompletableFuture<Integer> exit =
        CompletableFuture.supplyAsync(
            () ->
                WithPeriods.run(
                    new PrintWriter(new StringWriter()),
                    new PrintWriter(err, true),
                    stop,
                    periods,
                    args),
            task -> new Thread(task, "daemon-under-test").start());
    return new RunningDaemon(err::toString, stop::request, exit, null);
  }

  /** Through the launcher, so the jar must be built. */
  public static RunningDaemon asProcess(Path folder, String javaOptions, Object... options)
      throws IOException {
    return of(
        folder,
        Map.of(
            "HADOOP_CONF_DIR",
            folder.toString(),
            "HDFS_LBM_OPTS",
            "-Djava.io.tmpdir=" + folder + " " + javaOptions),
        Stream.concat(Stream.of(Launcher.SCRIPT), arguments(options)).toArray());
  }

  /** Any command that becomes a daemon. */
  public static RunningDaemon of(Path folder, Map<String, String> environment, Object... command)
      throws IOException {
    Path log = Files.createTempFile(folder, "daemon", ".out");
    Process process =
        Launcher.builder(environment, command)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    return new RunningDaemon(
        () -> Files.readString(log),
        process::destroy,
        process.onExit().thenApply(Process::exitValue),
        process);
  }

  private static Stream<String> arguments(Object... options) {
    return Stream.of(Stream.of("daemon"), QUICK.stream(), Arrays.stream(options))
        .flatMap(each -> each)
        .map(Object::toString);
  }

  /** For a daemon with a {@code --log-file}. */
  public void logsTo(Path file) {
    log = () -> Files.exists(file) ? Files.readString(file) : "";
  }

  public String log() throws Exception {
    return log.call();
  }

  public long pid() {
    return process.pid();
  }

  public void awaitLog(String words) throws Exception {
    await("it logs " + words, () -> log().contains(words));
  }

  public URI url() throws Exception {
    await("it serves", () -> URL.matcher(log()).find());
    return URI.create(URL.matcher(log()).results().findFirst().orElseThrow().group(1));
  }

  public HttpResponse<String> request(String method, String path) throws Exception {
    return HTTP.send(
        HttpRequest.newBuilder(url().resolve(path))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  public JsonNode status() throws Exception {
    return new ObjectMapper().readTree(request("GET", "/status").body());
  }

  /** By its name in Prometheus, less the prefix. */
  public double metric(String name) throws Exception {
    return request("GET", "/metrics")
        .body()
        .lines()
        .filter(line -> line.startsWith("hdfs_lbm_" + name + "{"))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .findAny()
        .orElse(Double.NaN);
  }

  public void awaitRole(String role) throws Exception {
    await("it is " + role, () -> status().get("role").asText().equals(role));
  }

  public void awaitHold(String words) throws Exception {
    await(
        "it holds back for " + words,
        () -> status().at("/heldBack/problem").asText().contains(words));
  }

  public void awaitRounds(int more) throws Exception {
    double wanted = metric("rounds_total") + more;
    await(more + " more rounds have run", () -> metric("rounds_total") >= wanted);
  }

  /** Fails with the daemon's log. */
  public void await(String what, Callable<Boolean> condition) throws Exception {
    try {
      Await.until(what, () -> condition.call() || exit.isDone());
      assertThat(!exit.isDone() || condition.call()).as("it ended before " + what).isTrue();
    } catch (AssertionError e) {
      throw new AssertionError(e.getMessage() + "\n" + log(), e);
    }
  }

  /** As SIGTERM does. */
  public void terminate() {
    terminate.run();
  }

  /** With SIGKILL. */
  public void kill() {
    killed = true;
    process.destroyForcibly();
    exitCode();
  }

  public int exitCode() {
    return exit.orTimeout(2, TimeUnit.MINUTES).join();
  }

  @Override
  public void close() {
    terminate();
    assertThat(exitCode()).as("its exit code").isEqualTo(killed ? 128 + 9 : 0);
  }
}
