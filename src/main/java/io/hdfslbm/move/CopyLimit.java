package io.hdfslbm.move;

import com.google.common.base.Suppliers;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.rule.Move;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Whether the balancing bandwidth is why a copy takes long. The two DataNodes are asked at most
 * once.
 */
final class CopyLimit {
  private record Limit(NodeInfo node, long bytesPerSecond) {}

  private final Supplier<Optional<Limit>> lowest;
  private final long bytesInTurn;

  CopyLimit(Move move, Nameservice nameservice, Settings settings) {
    lowest =
        Suppliers.memoize(
            () ->
                Stream.of(move.source(), move.target())
                    .flatMap(node -> ask(nameservice, node))
                    .min(Comparator.comparingLong(Limit::bytesPerSecond)));
    // A node's copies share its limit.
    bytesInTurn =
        move.bytes()
            * Math.max(settings.get(Keys.MOVES_PER_SOURCE), settings.get(Keys.MOVES_PER_TARGET));
  }

  /** A clause for the admin, or nothing if the limit would have let the copy end by now. */
  String ifItExplains(Duration age) {
    return lowest
        .get()
        .filter(
            limit ->
                (double) bytesInTurn / (double) limit.bytesPerSecond >= age.toMillis() / 1000.0)
        .map(
            limit ->
                Units.format(
                    "; the balancing bandwidth of %s is %s/s, which \"hdfs dfsadmin -setBalancerBandwidth\" can raise",
                    limit.node, Units.bytes(limit.bytesPerSecond)))
        .orElse("");
  }

  private static Stream<Limit> ask(Nameservice nameservice, NodeInfo node) {
    try {
      return nameservice.balancingBandwidth(node.id()).stream()
          .mapToObj(bytes -> new Limit(node, bytes));
    } catch (IOException e) {
      return Stream.empty();
    }
  }
}
