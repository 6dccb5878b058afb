package io.hdfslbm.simulate;

import com.google.common.collect.ImmutableSortedSet;
import com.google.common.primitives.Doubles;
import io.hdfslbm.LbmException;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/** The same cluster with some nodes slower or gone, as in {@code dn3=0.25} or {@code dn7=gone}. */
public record WhatIf(Map<String, String> changes) implements UnaryOperator<Nodes> {
  private static final String GONE = "gone";

  /** Throws {@link LbmException} if a change makes no sense on these nodes. */
  @Override
  public Nodes apply(Nodes nodes) {
    Nodes changed = nodes;
    for (Map.Entry<String, String> change : changes.entrySet()) {
      Predicate<NodeInfo> named =
          node ->
              node.namesAmong(ImmutableSortedSet.of(change.getKey().toLowerCase(Locale.ROOT)))
                  .findAny()
                  .isPresent();
      boolean gone = change.getValue().equals(GONE);
      double factor =
          gone ? 1 : Objects.requireNonNullElse(Doubles.tryParse(change.getValue()), 0.0);
      if (!NodeInfo.isSpeed(factor)) {
        throw refused(change, "Give NODE=gone, or NODE=FACTOR with " + NodeInfo.SPEEDS + ".");
      }
      if (nodes.all().stream().noneMatch(named)) {
        throw refused(
            change,
            "Give a DataNode's host or id. Those of a made-up cluster are dn0, dn1 and so on.");
      }
      changed =
          changed.with(
              node ->
                  named.test(node)
                      ? node.with(gone ? NodeInfo.State.DEAD : node.state(), node.speed() * factor)
                      : node);
    }
    return changed;
  }

  private static LbmException refused(Map.Entry<String, String> change, String remedy) {
    return LbmException.badInput("\"" + change + "\" is not a valid --what-if.", remedy);
  }
}
