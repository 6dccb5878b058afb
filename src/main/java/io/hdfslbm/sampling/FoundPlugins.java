package io.hdfslbm.sampling;

import com.google.common.collect.Maps;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.hdfs.HadoopHttp;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The DataNodes that have the plugin, and its counts of their blocks. Thread-safe. */
public final class FoundPlugins {

  private final HadoopHttp http;
  private final Sweeper sweeper;
  private final Clock clock;
  private final Duration deadline;

  /** By a node's id. */
  private final Map<String, PluginBean> beans = new ConcurrentHashMap<>();

  private final Set<String> without = ConcurrentHashMap.newKeySet();

  FoundPlugins(HadoopHttp http, Sweeper sweeper, Clock clock, Duration deadline) {
    this.http = http;
    this.sweeper = sweeper;
    this.clock = clock;
    this.deadline = deadline;
  }

  /** Takes the ids of the nodes that still answer. */
  void startSweep(Set<String> nodes) {
    without.clear();
    beans.keySet().retainAll(nodes);
  }

  /** Empty also if the node cannot be asked. */
  Optional<PluginBean> find(String site, String node) {
    try {
      Optional<PluginBean> plugin = PluginBean.find(http, site, node);
      beans.compute(node, (id, old) -> plugin.orElse(null));
      if (plugin.isEmpty()) {
        without.add(node);
      }
      return plugin;
    } catch (IOException cannotBeAsked) {
      beans.remove(node);
      return Optional.empty();
    }
  }

  /**
   * How many nodes said in the last sweep that they have no plugin. One that was silent may have
   * it.
   */
  public int nodesWithout() {
    return without.size();
  }

  /** The release of each node's plugin, by the node's id. */
  public Map<String, String> releases() {
    return Map.copyOf(Maps.transformValues(beans, PluginBean::release));
  }

  /** A plugin that fails is not asked again before the next sweep has found it. */
  public List<BlockCounts> blockCounts(Duration span, @Nullable String pool, Progress progress) {
    Sweeper.Answers<PluginBean, BlockCounts> answers = ask(span, pool);
    answers.failures().keySet().forEach(plugin -> beans.remove(plugin.node()));
    answers.failures().entrySet().stream()
        .findFirst()
        .ifPresent(
            first ->
                progress.warn(
                    Units.format(
                        "the plugin gave no counts on %s, such as %s (%s), so the load there is an estimate.",
                        Units.count(answers.failures().size(), "DataNode"),
                        first.getKey().site(),
                        first.getValue())));
    return List.copyOf(answers.given().values());
  }

  /** The same for one who only watches. A failure is not told, and changes nothing for a round. */
  List<BlockCounts> glanceAtBlockCounts(Duration span, String pool) {
    return List.copyOf(ask(span, pool).given().values());
  }

  /** The last to answer must still cover the span of the first, so each is asked for more. */
  private Sweeper.Answers<PluginBean, BlockCounts> ask(Duration span, @Nullable String pool) {
    List<PluginBean> asked = List.copyOf(beans.values());
    int most = BlockCounts.mostBlocksOfEach(asked.size());
    return sweeper.askAll(
        asked,
        System.nanoTime() + deadline.toNanos(),
        plugin -> plugin.blocks(http, most, span.plus(deadline), pool, clock));
  }
}
