package io.hdfslbm.hdfs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.util.concurrent.Uninterruptibles;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HadoopHttpTest {
  /**
   * The server sends this, and then a byte every few milliseconds for as long as anyone listens.
   */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "HTTP/1.1 200 OK\r\nEndless: ",
        "HTTP/1.1 200 OK\r\nContent-Length: 9999999\r\n\r\n",
        "HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nfffff\r\n",
        "HTTP/1.1 200 OK\r\n\r\n"
      })
  @Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
  void aPageThatDribblesHoldsNeitherTheCallerNorASocket(String start) throws Exception {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        HadoopHttp http = new HadoopHttp(new Configuration(false), Duration.ofMillis(300))) {
      CompletableFuture<IOException> hungUp =
          CompletableFuture.supplyAsync(
              () -> {
                try (Socket client = server.accept()) {
                  client.getOutputStream().write(start.getBytes(UTF_8));
                  while (true) {
                    client.getOutputStream().write('a');
                    Uninterruptibles.sleepUninterruptibly(Duration.ofMillis(10));
                  }
                } catch (IOException e) {
                  return e;
                }
              });

      assertThatThrownBy(
              () -> http.get(URI.create("http://127.0.0.1:" + server.getLocalPort() + "/jmx")))
          .isInstanceOf(SocketTimeoutException.class);
      assertThat(hungUp.get()).isInstanceOf(SocketException.class);
    }
  }
}
