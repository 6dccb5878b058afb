package io.hdfslbm.testing;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Callable;

/** Waits on a condition. */
public final class Await {
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  private Await() {}

  /** The mover looks at the cluster's state at most once a second. */
  public static void untilTheMoverMustLookAgain() throws Exception {
    Instant then = Instant.now().plusSeconds(1);
    until("a second has passed", () -> Instant.now().isAfter(then));
  }

  public static void until(String what, Callable<Boolean> condition) throws Exception {
    long start = System.nanoTime();
    while (!condition.call()) {
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw new AssertionError("Gave up waiting until " + what);
      }
      Thread.sleep(50);
    }
  }
}
