package io.hdfslbm.datanode;

import javax.management.JMException;

/** The real counter and bean on a test's clock, with no DataNode. Block i is on disk i mod 12. */
public final class FakePlugin {
  public static final String POOL = "BP-1";

  final ReadCounter counter;
  private long now;

  public FakePlugin(String node) {
    counter = new ReadCounter(() -> now, read -> "DS-" + Math.floorMod(read.block, 12));
    counter.listenFor(node);
  }

  /** It takes a millisecond. */
  public void read(long block, long bytes) {
    read(POOL, block, bytes, 1);
  }

  public void read(String pool, long block, long bytes, long millis) {
    counter.offer(new TracedRead(counter.node(), pool, block, 1, bytes, millis * 1_000_000));
  }

  /** Counts what was read, and then lets time pass. */
  public void pass(long millis) {
    counter.countWaiting();
    now += millis;
  }

  public String attribute(String name) throws JMException {
    return (String) new ReadsBean(counter).getAttribute(name);
  }
}
