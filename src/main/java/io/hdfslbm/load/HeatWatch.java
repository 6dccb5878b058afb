package io.hdfslbm.load;

import com.google.common.math.LongMath;
import io.hdfslbm.config.Yardsticks;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Watches the latest reads for a quick round, and learns from them how long heat lasts. */
public final class HeatWatch {
  /** The latest reads are cut into this many parts, and heat must show in each. */
  public static final int PARTS = 3;

  /** A quick round looks at no more files than this, to spare the NameNode. */
  public static final int MOST_FILES = 500;

  /** Until more is seen, heat is taken to last this long. */
  private static final Duration FIRST_GUESS = Duration.ofMinutes(2);

  /** What was seen longer ago than this counts less and less. */
  private static final Duration MEMORY = Duration.ofHours(6);

  /** The files that are hot, each with the reads that it had when it became so. */
  private final Map<String, Double> hot = new HashMap<>();

  private @Nullable Instant lastLook;
  private double hotMillis;
  private double endings;

  /** The length of the latest reads, in slots. */
  public static int slots(Duration span, Duration slot) {
    return PARTS
        * (int)
            Math.max(
                1, LongMath.divide(span.toMillis() / PARTS, slot.toMillis(), RoundingMode.CEILING));
  }

  /** A file's heat has ended when it has under half of the reads that it began with. */
  public void observe(Workload latest) {
    Instant now = latest.window().end();
    double passed =
        (double)
            Math.max(
                0, Duration.between(Objects.requireNonNullElse(lastLook, now), now).toMillis());
    lastLook = now;
    Map<String, Double> reads =
        latest.files().stream()
            .collect(Collectors.toMap(file -> file.file().path(), FileLoad::reads, Double::sum));
    int before = hot.size();
    hot.entrySet().removeIf(file -> reads.getOrDefault(file.getKey(), 0.0) < file.getValue() / 2);
    double kept = Math.exp(-passed / (double) MEMORY.toMillis());
    hotMillis = kept * hotMillis + hot.size() * passed;
    endings = kept * endings + before - hot.size();
    reads.forEach(
        (path, count) -> {
          if (count >= Yardsticks.SOME_READS) {
            hot.putIfAbsent(path, count);
          }
        });
  }

  /** How much longer a file that is hot now can be expected to stay so. */
  public Duration heatLasts() {
    return Duration.ofMillis(
        (long) ((hotMillis + (double) FIRST_GUESS.toMillis()) / (endings + 1)));
  }
}
