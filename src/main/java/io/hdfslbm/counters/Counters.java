package io.hdfslbm.counters;

import com.google.common.base.Suppliers;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * All that is known of the DataNodes' counters at one moment.
 *
 * @param file where they are from, if the admin gave them. Unlike live counters, it is then an
 *     error if they do not fit the log.
 * @param blocks the plugins' counts that a file holds
 */
public record Counters(
    List<Sample> samples,
    SpeedEstimate speeds,
    Optional<Path> file,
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
    return new Counters(samples, newSpeeds, file, blocks, checker);
  }

  /** Throws {@link LbmException} if the file is no good. */
  public static Counters read(Path file, Progress progress) {
    BlockCountRows blocks = new BlockCountRows();
    List<Sample> samples = CountersCsv.read(file, blocks, progress);
    Counters counters = recorded(samples, file, blocks.all(file));
    CounterCheck check = counters.check();
    if (check.erratic().size() > check.served().byNode().size() / 2) {
      throw LbmException.badInput(
          file
              + " is not a usable metrics file: its figures often fall, so they are not running totals.",
          "Export the counters as the DataNodes show them, and not as a rate or an increase.");
    }
    return counters;
  }

  private static Counters recorded(List<Sample> samples, Path file, List<BlockCounts> blocks) {
    CounterCheck check = CounterCheck.of(samples);
    return new Counters(samples, SpeedEstimate.EQUAL, Optional.of(file), blocks, () -> check);
  }

  /** The names that a file has for its nodes. There are none for live counters. */
  public Set<String> namesInFile() {
    return file.isEmpty()
        ? Set.of()
        : samples.stream().map(Sample::node).collect(Collectors.toSet());
  }

  /** With these ids in the place of a file's names. */
  public Counters renamed(Map<String, String> ids) {
    return file.isEmpty()
            || ids.entrySet().stream().allMatch(each -> each.getKey().equals(each.getValue()))
        ? this
        : recorded(
            samples.stream()
                .map(each -> each.from(ids.getOrDefault(each.node(), each.node())))
                .toList(),
            file.get(),
            blocks);
  }

  /** The last few samples of each node, if they are no older than this. */
  public Counters latest(int count, Instant since) {
    Multiset<String> taken = HashMultiset.create();
    return of(
        samples.stream()
            .filter(each -> each.timeMillis() >= since.toEpochMilli())
            .sorted(Comparator.comparingLong(Sample::timeMillis).reversed())
            .filter(each -> taken.add(each.node(), 1) < count)
            .toList(),
        speeds);
  }
}
