package org.apache.hadoop.hdfs.server.balancer;

import java.util.concurrent.ExecutorService;
import org.apache.hadoop.hdfs.server.balancer.Dispatcher.DDatanode;

/** Reaches the package-private part of the Dispatcher that hdfs-lbm cannot do without. */
public final class LbmDispatcherBridge {
  private LbmDispatcherBridge() {}

  /**
   * Lets the target's thread end after the moves that it has been given. {@link
   * Dispatcher#shutdownNow} would leave it running for good.
   *
   * @return an executor that terminates when those moves have ended
   */
  public static ExecutorService finish(DDatanode target) {
    ExecutorService executor = target.getMoveExecutor();
    target.shutdownMoveExecutor();
    return executor;
  }
}
