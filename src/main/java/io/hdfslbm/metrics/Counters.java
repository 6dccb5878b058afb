package io.hdfslbm.metrics;

import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * All that is known of the DataNodes' counters at one moment.
 *
 * @param file where they are from, if the admin gave them. Unlike live counters, it is then an
 *     error if they do not fit the log.
 */
public record Counters(List<Sample> samples, SpeedEstimate speeds, Optional<Path> file) {
  public static final Counters NONE = new Counters(List.of(), SpeedEstimate.EQUAL);

  public Counters(List<Sample> samples, SpeedEstimate speeds) {
    this(samples, speeds, Optional.empty());
  }

  public Counters {
    samples = List.copyOf(samples);
  }

  public Counters with(SpeedEstimate newSpeeds) {
    return new Counters(samples, newSpeeds, file);
  }

  /** Throws {@link LbmException} if the file is no good. */
  public static Counters read(Path file, Progress progress) {
    List<Sample> samples = CountersCsv.read(file, progress);
    CounterCheck check = CounterCheck.of(samples);
    if (check.erratic().size() > check.served().byNode().size() / 2) {
      throw LbmException.badInput(
          file
              + " is not a usable metrics file: its figures often fall, so they are not running totals.",
          "Export the counters as the DataNodes show them, and not as a rate or an increase.");
    }
    return new Counters(
        samples, SpeedEstimate.of(check.served(), DiskTimings.NONE, Set.of()), Optional.of(file));
  }
}
