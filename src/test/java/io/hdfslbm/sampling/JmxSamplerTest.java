package io.hdfslbm.sampling;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import com.sun.net.httpserver.HttpServer;
import io.hdfslbm.Units;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * A thousand DataNodes that are all one web server on loopback. The query names each one's port.
 */
class JmxSamplerTest {
  private final ExecutorService handlers = Executors.newCachedThreadPool();
  private final CountDownLatch over = new CountDownLatch(1);
  private final AtomicInteger hanging = new AtomicInteger();
  private HttpServer server;
  private IntPredicate hangs = port -> false;

  @BeforeEach
  void serve() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 100);
    server.setExecutor(handlers);
    server.createContext(
        "/jmx",
        exchange -> {
          String query = exchange.getRequestURI().getQuery();
          int port =
              query.matches(".*-\\d+\\*.*")
                  ? Integer.parseInt(query.replaceAll(".*-(\\d+)\\*.*", "$1"))
                  : 0;
          if (hangs.test(port)) {
            hanging.incrementAndGet();
            Uninterruptibles.awaitUninterruptibly(over);
          }
          // Node 15 registered another port than its own.
          String page =
              port == 15
                  ? "{\"beans\":[]}"
                  : port == 0
                      ? "{\"beans\":[" + bean("9866", 15) + "]}"
                      : port == 13
                          ? "<html>"
                          : port == 14
                              ? "{\"beans\":[" + bean("14", 14).replace(":14}", ":\"NaN\"}") + "]}"
                              : Units.format(
                                  "{\"beans\":[%s,%s]}",
                                  bean(port + "0", 1), bean("" + port, port));
          exchange.sendResponseHeaders(200, 0);
          try (OutputStream out = exchange.getResponseBody()) {
            out.write(page.getBytes(UTF_8));
          }
        });
    server.createContext(
        "/conf",
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          try (OutputStream out = exchange.getResponseBody()) {
            out.write("{\"property\":{\"value\":\"131072\"}}".getBytes(UTF_8));
          }
        });
    server.start();
  }

  @AfterEach
  void stop() {
    over.countDown();
    server.stop(0);
    handlers.shutdown();
  }

  @Test
  void takesEachNodesOwnBeanAndNamesThoseThatGiveNone() throws IOException {
    JmxSampler.Sweep sweep = sweep(Duration.ofMinutes(1));

    assertThat(sweep.samples())
        .hasSize(998)
        .allMatch(sample -> sample.packetBytes() == 128 << 10)
        .allMatch(sample -> sample.node().equals("n" + sample.reads()));
    assertThat(sweep.trouble().orElseThrow()).contains("2 of 1,000 DataNodes", "dn:13");
    assertThat(sweep.failures()).contains("dn:14: its page has no number for ReadBlockOpNumOps");
  }

  @Test
  void nodesThatHangTieUpOnlySoManyThreadsAndOnlyUntilTheDeadline() throws IOException {
    hangs = port -> true;

    assertThat(sweep(Duration.ofSeconds(1)).failures())
        .hasSize(1000)
        .allMatch(failure -> failure.endsWith("no answer in time"));
    assertThat(hanging.get()).isLessThanOrEqualTo(Sweeper.THREADS);
  }

  private JmxSampler.Sweep sweep(Duration deadline) throws IOException {
    try (JmxSampler sampler =
        new JmxSampler(new Configuration(false), Clock.systemUTC(), deadline)) {
      return sampler.sweep(
          IntStream.rangeClosed(1, 1000)
              .mapToObj(
                  i ->
                      new DatanodeInfo.DatanodeInfoBuilder()
                          .setIpAddr("127.0.0.1")
                          .setHostName("dn")
                          .setDatanodeUuid("n" + i)
                          .setXferPort(i)
                          .setInfoPort(server.getAddress().getPort())
                          .build())
              .toList());
    }
  }

  private static String bean(String port, int reads) {
    return Units.format(
        "{\"name\":\"Hadoop:service=DataNode,name=DataNodeActivity-dn-%s\",\"BytesRead\":1,\"ReadBlockOpNumOps\":%d}",
        port, reads);
  }
}
