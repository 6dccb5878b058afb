package io.hdfslbm.metrics;

import com.google.common.base.Suppliers;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** All that is known of the DataNodes' counters at one moment. */
public final class Counters {
  public static final Counters NONE = new Counters(List.of(), SpeedEstimate.EQUAL);

  private final List<Sample> samples;
  private final SpeedEstimate speeds;
  private final Optional<Path> file;
  private final List<BlockCounts> blocks;
  private final Supplier<CounterCheck> check;

  public Counters(List<Sample> samples, SpeedEstimate speeds) {
    this(samples, speeds, Optional.empty(), List.of(), () -> CounterCheck.of(samples));
  }

  private Counters(
      List<Sample> samples,
      SpeedEstimate speeds,
      Optional<Path> file,
      List<BlockCounts> blocks,
      Supplier<CounterCheck> check) {
    this.blocks = List.copyOf(blocks);
    this.samples = List.copyOf(samples);
    this.speeds = speeds;
    this.file = file;
    this.check = Suppliers.memoize(check::get);
  }

  public List<Sample> samples() {
    return samples;
  }

  public SpeedEstimate speeds() {
    return speeds;
  }

  /**
   * Where they are from, if the admin gave them. Unlike live counters, it is then an error if they
   * do not fit the log.
   */
  public Optional<Path> file() {
    return file;
  }

  /** The plugins' counts that a file holds. */
  public List<BlockCounts> blocks() {
    return blocks;
  }

  /** What can be believed of the samples. */
  public CounterCheck check() {
    return check.get();
  }

  public Counters with(SpeedEstimate newSpeeds) {
    return new Counters(samples, newSpeeds, file, blocks, check);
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
    return new Counters(
        samples,
        SpeedEstimate.of(check.served(), DiskTimings.NONE, Set.of()),
        Optional.of(file),
        blocks,
        () -> check);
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
}
