package io.hdfslbm.hdfs;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.base.Throwables;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.regex.Pattern;

/**
 * After a failover the NameNode deletes nothing from a volume until its next block report, which
 * can take six hours. No RPC says how many have yet to report.
 */
public final class StaleStorages {
  /** Some volumes may never report, and a few moves that wait for them do no harm. */
  private static final double MOST_SHARE = 0.05;

  /** A web server that does not answer would otherwise cost every move its timeout. */
  private static final Duration AFTER_TIMEOUT = Duration.ofMinutes(10);

  interface Count {
    long get() throws IOException;
  }

  private final Count count;
  private final Clock clock;
  private Instant nextTry = Instant.MIN;

  public static StaleStorages of(NameNodeClient nameNode) {
    return new StaleStorages(() -> ask(nameNode), Clock.systemUTC());
  }

  StaleStorages(Count count, Clock clock) {
    this.count = count;
    this.clock = clock;
  }

  /**
   * Throws {@link LbmException} if the web server of the active NameNode says that many are stale.
   */
  public void check(NameNodeClient nameNode) throws IOException {
    long stale = count();
    if (stale == 0) {
      return;
    }
    NodeReport report = nameNode.lastNodes();
    int live = report.live().size();

    if (stale / report.storagesPerNode() > MOST_SHARE * live) {
      throw new LbmException(
          Reason.STALE_STORAGE,
          Units.format(
              "Since the NameNode became active, %s sent no block report, so it cannot confirm moves.",
              Units.count(stale, "volume") + (stale == 1 ? " has" : " have")),
          "Wait for the reports, or run \"hdfs dfsadmin -triggerBlockReport\" for each DataNode.");
    }
  }

  /**
   * A round starts only a few moves until one is confirmed, so little is lost without an answer.
   */
  long count() {
    try {
      return clock.instant().isBefore(nextTry) ? 0 : count.get();
    } catch (IOException e) {
      if (Throwables.getCausalChain(e).stream()
          .anyMatch(SocketTimeoutException.class::isInstance)) {
        nextTry = clock.instant().plus(AFTER_TIMEOUT);
      }
      return 0;
    }
  }

  private static long ask(NameNodeClient nameNode) throws IOException {
    String addresses =
        "^dfs\\.namenode\\.https?-address\\." + Pattern.quote(nameNode.uri().getHost() + ".");
    if (nameNode.conf().getValByRegex(addresses).isEmpty()) {
      return 0;
    }
    return nameNode
        .http()
        .beans("Hadoop:service=NameNode,name=FSNamesystemState*")
        .findValues("NumStaleStorages")
        .stream()
        .mapToLong(JsonNode::asLong)
        .max()
        .orElse(0);
  }
}
