package io.hdfslbm;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;

/** A request to wind down, as SIGTERM makes it. Any thread may ask or wait. */
public final class Stop {
  private final CountDownLatch requested = new CountDownLatch(1);
  private volatile long requestedNanos;
  private volatile boolean heeded;

  public synchronized void request() {
    if (!isRequested()) {
      requestedNanos = System.nanoTime();
      requested.countDown();
    }
  }

  public boolean isRequested() {
    return requested.getCount() == 0;
  }

  public void throwIfRequested() {
    if (isRequested()) {
      throw new LbmException(
          Reason.STOPPING, "This process was told to stop.", "The next round plans afresh.");
    }
  }

  /** Whether it was requested at least this long ago. */
  public boolean isOlderThan(Duration age) {
    return isRequested() && System.nanoTime() - requestedNanos >= age.toNanos();
  }

  /** Sleeps until the request, or for this long. */
  public void await(Duration most) {
    var unused = Uninterruptibles.awaitUninterruptibly(requested, most);
  }

  /** Promises to end soon after a request, so that the process waits for that. */
  public void heed() {
    heeded = true;
  }

  public boolean isHeeded() {
    return heeded;
  }
}
