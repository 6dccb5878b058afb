package io.hdfslbm.metrics;

import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.state.StateFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Where the counters come from, as {@code --datanode-metrics} says. */
public interface CounterSource extends AutoCloseable {
  CounterSource NONE = List::of;

  /**
   * All that is known. A live source first takes a sample, if one is due. It never fails for want
   * of an answer.
   */
  List<Sample> samples();

  /** Whether nothing is known yet. It takes no sample. */
  default boolean isEmpty() {
    return samples().isEmpty();
  }

  /** As of the last sample. It takes none. */
  default SpeedEstimate speeds() {
    return SpeedEstimate.of(Served.of(samples()), Set.of());
  }

  /** Keeps them for later commands. Only the holder of the lock calls this. */
  default void save() {}

  /**
   * The file, if the admin gave one. Unlike live counters, it is an error if it does not fit the
   * log.
   */
  default Optional<Path> file() {
    return Optional.empty();
  }

  @Override
  default void close() {}

  /** For a command that must contact nothing. */
  static CounterSource offline(Settings settings) {
    String given = settings.get(Settings.DATANODE_METRICS);
    if (given.equals("live") || given.equals("off")) {
      return NONE;
    }
    return new CounterSource() {
      // A pipe can be read only once.
      private final List<Sample> samples = CountersCsv.read(Path.of(given));

      @Override
      public List<Sample> samples() {
        return samples;
      }

      @Override
      public Optional<Path> file() {
        return Optional.of(Path.of(given));
      }
    };
  }

  static CounterSource on(NameNodeClient nameNode, RunContext context) throws IOException {
    if (!context.get(Settings.DATANODE_METRICS).equals("live")) {
      return offline(context.settings());
    }
    JmxSampler sampler = new JmxSampler(nameNode.conf(), context.clock());
    return new LiveCounters(
        () -> sampler.sweep(nameNode.nodes().live()),
        nameNode::reportedSlow,
        new StateFolder(nameNode.fs()),
        context) {
      @Override
      public void close() {
        sampler.close();
      }
    };
  }
}
