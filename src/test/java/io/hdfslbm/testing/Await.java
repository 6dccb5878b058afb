package io.hdfslbm.testing;

import java.time.Duration;
import java.util.concurrent.Callable;

/** Waits on a condition. */
public final class Await {
  private static final Duration PATIENCE = Duration.ofSeconds(90);

  private Await() {}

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
