package io.hdfslbm.counters;

import com.google.common.base.Suppliers;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import com.google.common.math.Quantiles;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * All that is known of the DataNodes' counters at one moment.
 *
 * @param recording where they are from, if the admin gave them. Unlike live counters, it is then an
 *     error if they do not fit the log.
 * @param blocks the plugins' counts that a file holds
 */
public record Counters(
    List<Sample> samples,
    SpeedEstimate speeds,
    Optional<Recording> recording,
    List<BlockCounts> blocks,
    Supplier<CounterCheck> checker) {
  public static final Counters NONE = Counters.of(List.of(), SpeedEstimate.EQUAL);

  public Counters {
    samples = List.copyOf(samples);
    blocks = List.copyOf(blocks);
    checker = Suppliers.memoize(checker::get);
  }

  public static Counters of(List<Sample> samples, SpeedEstimate speeds) {
    return new Counters(
        samples, speeds, Optional.empty(), List.of(), () -> CounterCheck.of(samples));
  }

  /** What can be believed of the samples. */
  public CounterCheck check() {
    return checker.get();
  }

  public Timings timings() {
    return new Timings(check().served(), DiskTimings.of(samples));
  }

  /** By a node's id, the most that its host has shown. */
  public Map<String, Long> memory() {
    return samples.stream()
        .filter(each -> each.memory() > 0)
        .collect(Collectors.toMap(Sample::node, Sample::memory, Math::max));
  }

  public Counters with(SpeedEstimate newSpeeds) {
    return new Counters(samples, newSpeeds, recording, blocks, checker);
  }

  public Optional<Path> file() {
    return recording.map(Recording::file);
  }

  /** Throws {@link LbmException} if the file is no good. */
  public static Counters read(Path file, Progress progress) {
    BlockCountRows blocks = new BlockCountRows();
    Recording recording = CountersCsv.read(file, blocks, progress);
    return recorded(recording.asWritten(), recording, blocks.all(file));
  }

  private static Counters recorded(
      List<Sample> samples, Recording recording, List<BlockCounts> blocks) {
    CounterCheck check = CounterCheck.of(samples);
    if (check.erratic().size() > check.served().byNode().size() / 2) {
      throw LbmException.badInput(
          recording.file()
              + " is not a usable metrics file: its figures often fall, so they are not running totals.",
          "Export the counters as the DataNodes show them, and not as a rate or an increase.");
    }
    return new Counters(samples, SpeedEstimate.EQUAL, Optional.of(recording), blocks, () -> check);
  }

  /** With the nodes' ids in the place of a file's names. */
  public Counters named(Recording.Naming naming) {
    return recording
        .map(each -> each.named(naming))
        .filter(named -> !named.equals(samples))
        .map(named -> recorded(named, recording.orElseThrow(), blocks))
        .orElse(this);
  }

  /**
   * The last few samples of each node, if they are no older than this. A node that has fallen
   * silent does not reach further back than the others.
   *
   * @param sweep how far apart the samples of one sweep may be
   */
  public Counters latest(int count, Instant since, Duration sweep) {
    Multiset<String> taken = HashMultiset.create();
    List<Sample> last =
        samples.stream()
            .filter(each -> each.timeMillis() >= since.toEpochMilli())
            .sorted(Comparator.comparingLong(Sample::timeMillis).reversed())
            .filter(each -> taken.add(each.node(), 1) < count)
            .toList();
    Collection<Long> starts =
        last.stream()
            .collect(Collectors.toMap(Sample::node, Sample::timeMillis, Math::min))
            .values();
    double start =
        starts.isEmpty() ? 0 : Quantiles.median().compute(starts) - (double) sweep.toMillis();
    return of(last.stream().filter(each -> (double) each.timeMillis() >= start).toList(), speeds);
  }
}
