package io.hdfslbm.metrics;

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

  public static Counters read(Path file) {
    List<Sample> samples = CountersCsv.read(file);
    return new Counters(samples, SpeedEstimate.of(Served.of(samples), Set.of()), Optional.of(file));
  }
}
