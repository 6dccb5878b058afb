package io.hdfslbm.sampling;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.Progress;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.state.StateFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Where the counters come from, as {@code --datanode-metrics} says. */
public interface CounterSource extends AutoCloseable {
  CounterSource NONE = () -> Counters.NONE;

  /** A live source first takes a sample, if one is due. It never fails for want of an answer. */
  Counters read();

  /** The same without a new sample, and without waiting for one that is being taken. */
  default Counters known() {
    return read();
  }

  /** Whether any DataNode's plugin answers, or was recorded. */
  default boolean hasPlugins() {
    return !known().blocks().isEmpty();
  }

  /** What the plugins counted in the last stretch of time. A recording gives all it has. */
  default List<BlockCounts> blockCounts(Duration span) {
    return known().blocks();
  }

  /** The same with no word of a failure, and no effect on later calls. */
  default List<BlockCounts> glanceAtBlockCounts(Duration span) {
    return blockCounts(span);
  }

  /** Keeps them for later commands. Only the holder of the lock calls this. */
  default void save() {}

  /** Hears which nodes and disks a round has found slow. */
  default void remember(SpeedEstimate found) {}

  @Override
  default void close() {}

  /** For a command that must contact nothing. */
  static CounterSource offline(RunContext context) {
    String given = context.get(Keys.DATANODE_METRICS);
    if (given.equals("live") || given.equals("off")) {
      return NONE;
    }
    // A pipe can be read only once.
    Counters recorded = Counters.read(Path.of(given), context.progress());
    return () -> recorded;
  }

  /** A file may name its nodes by their hosts. This gives them their ids. */
  static Counters named(Counters counters, Nodes nodes, Progress progress) {
    Counters named = counters.named(nodes::idsOf);
    Map<Boolean, TreeSet<String>> byMatch =
        named.samples().stream()
            .map(Sample::node)
            .collect(
                Collectors.partitioningBy(
                    id -> nodes.positionOf(id) >= 0, Collectors.toCollection(TreeSet::new)));
    if (named.file().isPresent() && !requireNonNull(byMatch.get(true)).isEmpty()) {
      Nodes.warnOfUnmatched(requireNonNull(byMatch.get(false)), "--datanode-metrics", progress);
    }
    return named;
  }

  static CounterSource on(NameNodeClient nameNode, RunContext context) throws IOException {
    if (!context.get(Keys.DATANODE_METRICS).equals("live")) {
      Counters given = offline(context).read();
      Counters recorded =
          given.file().isEmpty()
              ? given
              : named(given, nameNode.nodes().nodes(), context.progress());
      return () -> recorded;
    }
    String pool = nameNode.blockPool();
    JmxSampler sampler = JmxSampler.of(nameNode.conf(), context.clock());
    return new LiveCounters(
        () ->
            sampler.sweep(
                nameNode.withPaths(
                    sampler.hasLostNodes() ? nameNode.nodes() : nameNode.lastNodes())),
        new StateFolder(nameNode.fs()),
        context) {
      @Override
      public boolean hasPlugins() {
        if (!sampler.hasSwept()) {
          sampleNow();
        }
        return !sampler.plugins().releases().isEmpty();
      }

      @Override
      public List<BlockCounts> blockCounts(Duration span) {
        return hasPlugins()
            ? sampler.plugins().blockCounts(span, pool, context.progress())
            : List.of();
      }

      @Override
      public List<BlockCounts> glanceAtBlockCounts(Duration span) {
        return sampler.plugins().glanceAtBlockCounts(span, pool);
      }

      @Override
      public void close() {
        sampler.close();
      }
    };
  }
}
