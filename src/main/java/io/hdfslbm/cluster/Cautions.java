package io.hdfslbm.cluster;

import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.ImmutableSortedMap;
import java.util.HashMap;
import java.util.Map;

/**
 * What the evidence of the load says must be left alone.
 *
 * @param doubtfulNodes by a node's id, why its counters are not believed, as a phrase
 * @param streamed by a group's id, the nodes on which streams that stay open read its file
 */
public record Cautions(
    Map<String, String> doubtfulNodes,
    ImmutableSetMultimap<Long, String> streamed,
    Renames renames) {
  public static final Cautions NONE = ofNodes(Map.of());

  public Cautions {
    doubtfulNodes = ImmutableSortedMap.copyOf(doubtfulNodes);
  }

  public static Cautions ofNodes(Map<String, String> doubtful) {
    return new Cautions(doubtful, ImmutableSetMultimap.of(), Renames.NONE);
  }

  public static Cautions ofStreams(ImmutableSetMultimap<Long, String> streamed) {
    return new Cautions(Map.of(), streamed, Renames.NONE);
  }

  public Cautions with(Renames latest) {
    return new Cautions(doubtfulNodes, streamed, latest);
  }

  /** For clients that refresh their streams. */
  public Cautions withoutStreamed() {
    return ofNodes(doubtfulNodes).with(renames);
  }

  public Cautions plus(Cautions more) {
    Map<String, String> nodes = new HashMap<>(doubtfulNodes);
    nodes.putAll(more.doubtfulNodes);
    return new Cautions(
        nodes,
        ImmutableSetMultimap.<Long, String>builder().putAll(streamed).putAll(more.streamed).build(),
        more.renames.heardUntil() > renames.heardUntil() ? more.renames : renames);
  }
}
