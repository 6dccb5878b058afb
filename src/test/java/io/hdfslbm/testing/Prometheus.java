package io.hdfslbm.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * A real Prometheus on loopback, with the shipped alerts. They fire at once, and not after minutes.
 */
public final class Prometheus implements AutoCloseable {
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  private final Process process;
  private final String address;

  /** Takes the URLs to scrape by their job. */
  public Prometheus(Path folder, Map<String, List<URI>> jobs) throws Exception {
    Path rules =
        Files.writeString(
            folder.resolve("rules.yml"),
            Files.readString(Path.of("conf-examples/prometheus-alerts.yml"))
                .replaceAll("for: \\w+", "for: 0s"));
    Path config = folder.resolve("prometheus.yml");
    new ObjectMapper()
        .writeValue(
            config.toFile(),
            Map.of(
                "global", Map.of("scrape_interval", "2s", "evaluation_interval", "1s"),
                "rule_files", List.of(rules.toString()),
                "scrape_configs",
                    jobs.entrySet().stream()
                        .map(
                            job ->
                                Map.of(
                                    "job_name",
                                    job.getKey(),
                                    "metrics_path",
                                    job.getValue().get(0).getPath(),
                                    "static_configs",
                                    List.of(
                                        Map.of(
                                            "targets",
                                            job.getValue().stream()
                                                .map(URI::getAuthority)
                                                .toList()))))
                        .toList()));
    try (ServerSocket free = new ServerSocket(0, 0, InetAddress.getLoopbackAddress())) {
      address = "127.0.0.1:" + free.getLocalPort();
    }
    Path log = folder.resolve("prometheus.log");
    process =
        Launcher.builder(
                Map.of(),
                program(),
                "--config.file=" + config,
                "--storage.tsdb.path=" + folder.resolve("tsdb"),
                "--web.listen-address=" + address)
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    Await.until(
        "Prometheus is ready",
        () -> Files.readString(log).contains("ready to receive") || !process.isAlive());
    assertThat(process.isAlive()).as(Files.readString(log)).isTrue();
  }

  /** It lies beside promtool. Without that, the test is skipped. */
  public static Path program() {
    String promtool = System.getenv("HDFS_LBM_PROMTOOL");
    assumeTrue(promtool != null, "HDFS_LBM_PROMTOOL is not set");
    return Path.of(promtool).resolveSibling("prometheus");
  }

  /** The series that a query has now. */
  public JsonNode query(String query) throws Exception {
    return get("query?query=" + URLEncoder.encode(query, UTF_8)).at("/data/result");
  }

  public JsonNode get(String call) throws Exception {
    JsonNode answer =
        new ObjectMapper()
            .readTree(
                HTTP.send(
                        HttpRequest.newBuilder(URI.create("http://" + address + "/api/v1/" + call))
                            .build(),
                        HttpResponse.BodyHandlers.ofString())
                    .body());
    assertThat(answer.get("status").asText()).as(answer.toString()).isEqualTo("success");
    return answer;
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
