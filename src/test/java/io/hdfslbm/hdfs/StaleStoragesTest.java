package io.hdfslbm.hdfs;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.testing.ManualClock;
import java.io.IOException;
import java.net.ConnectException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class StaleStoragesTest {
  private final ManualClock clock = new ManualClock(Instant.EPOCH);

  @Test
  void leavesAWebServerThatHangsAloneForAWhile() {
    StaleStorages stale = failingOnce(new IOException(new SocketTimeoutException()));

    assertThat(stale.count()).isZero();
    clock.advance(Duration.ofMinutes(9));
    assertThat(stale.count()).isZero();
    clock.advance(Duration.ofMinutes(1));
    assertThat(stale.count()).isEqualTo(7);
  }

  @Test
  void asksAgainAtOnceAfterARefusalAsInAFailover() {
    StaleStorages stale = failingOnce(new ConnectException());

    assertThat(stale.count()).isZero();
    assertThat(stale.count()).isEqualTo(7);
  }

  private StaleStorages failingOnce(IOException failure) {
    AtomicInteger calls = new AtomicInteger();
    return new StaleStorages(
        () -> {
          if (calls.getAndIncrement() == 0) {
            throw failure;
          }
          return 7;
        },
        clock);
  }
}
