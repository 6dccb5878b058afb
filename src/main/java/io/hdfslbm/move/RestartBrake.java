package io.hdfslbm.move;

import com.google.common.collect.Comparators;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Holds a daemon back while DataNodes are restarting. Each that is down costs open streams a node,
 * and the next may go down at any moment. Not thread-safe.
 */
public final class RestartBrake {
  /** A node that is away for longer has failed, and the rules keep its groups in place. */
  private static final Duration LONGEST_RESTART = Duration.ofMinutes(5);

  /** Restarts that are further apart than this are no rolling restart. */
  private static final Duration LONGEST_GAP = Duration.ofMinutes(15);

  private final RunContext context;
  private final Nameservice nameservice;
  private final Map<String, Instant> awaySince = new HashMap<>();

  /** By a node's id, the last sign that it was restarting. */
  private final Map<String, Instant> signs = new HashMap<>();

  RestartBrake(Nameservice nameservice, RunContext context) {
    this.nameservice = nameservice;
    this.context = context;
  }

  public void note(String node, Instant restarting) {
    signs.merge(node, restarting, Comparators::max);
  }

  /** It is asked again at each check, until it answers. */
  void noteSilent(String node) {
    awaySince.putIfAbsent(node, context.now());
  }

  /**
   * Throws {@link LbmException} until the retry delay has passed since the last sign. In a rolling
   * restart it waits for longer than the next node would take.
   */
  void check(Nodes nodes) throws IOException {
    Instant now = context.now();
    List<String> suspects =
        awaySince.keySet().stream()
            .filter(id -> nodes.find(id).filter(NodeInfo::isInService).isPresent())
            .toList();
    List<String> silent = suspects.isEmpty() ? suspects : nameservice.silentAmong(suspects);
    for (NodeInfo node : nodes.all()) {
      boolean away = node.state() == NodeInfo.State.STALE || silent.contains(node.id());
      if (!away) {
        awaySince.remove(node.id());
      } else if (awaySince
          .computeIfAbsent(node.id(), id -> now)
          .plus(LONGEST_RESTART)
          .isAfter(now)) {
        note(node.id(), now);
      }
    }
    List<Map.Entry<String, Instant>> latest =
        signs.entrySet().stream().collect(Comparators.greatest(2, Map.Entry.comparingByValue()));
    if (latest.isEmpty()) {
      return;
    }
    Duration quiet = context.get(Keys.RETRY_DELAY);
    if (latest.size() > 1) {
      Duration gap = Duration.between(latest.get(1).getValue(), latest.get(0).getValue());
      quiet =
          gap.compareTo(LONGEST_GAP) > 0
              ? quiet
              : Comparators.min(
                  quiet.multipliedBy(10), Comparators.max(quiet, gap).multipliedBy(2));
    }
    if (latest.get(0).getValue().plus(quiet).isAfter(now)) {
      throw new LbmException(
          Reason.RESTARTS,
          "DataNodes are restarting. The last was " + nodes.nameOf(latest.get(0).getKey()) + ".",
          "Moves go on when none has restarted for " + Units.roughly(quiet) + ".");
    }
  }
}
