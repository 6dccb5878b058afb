package io.hdfslbm.simulate;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.config.Settings;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import io.hdfslbm.reads.ReadHistory;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Reads in time order. Objects are numbered from the most read. */
public final class Trace {
  /** Each read takes 12 bytes here, and 8 for its latency in each replay. */
  public static final int MAX_READS = 20_000_000;

  static final int MAX_NAMES = 1_000_000;

  private final List<String> names;
  private final long readsInInput;
  private final long[] millis;
  private final int[] objects;

  private Trace(List<String> names, long[] millis, int[] objects, long readsInInput) {
    this.readsInInput = readsInInput;
    this.names = names;
    this.millis = millis;
    this.objects = objects;
  }

  /** Collects reads in any order. */
  public static final class Builder {
    private final Map<String, LongStream.Builder> timesByName = new HashMap<>();
    private final Function<String, Optional<String>> objectOf;
    private long reads;

    /** Takes the object that each name stands for. A read of a name that has none is dropped. */
    public Builder(Function<String, Optional<String>> objectOf) {
      this.objectOf = objectOf;
    }

    /**
     * Adds the reads of audit logs, each under the name that its file has at the end, and returns
     * them.
     */
    public Demand addAll(Consumer<Consumer<AuditEvent>> logs, Settings settings) {
      ReadHistory history = ReadHistory.ofEveryRead(settings);
      logs.accept(history.andThen(event -> checkLimit(history.countedReads(), MAX_READS, "reads")));
      Demand demand = history.lastWindow();
      reads += history.countedReads() - demand.reads();
      long start = demand.window().start().toEpochMilli();
      for (FileReads file : demand.files()) {
        String name =
            file.otherPath() != null && objectOf.apply(file.path()).isEmpty()
                ? file.otherPath()
                : file.path();
        for (int i = 0; i < file.series().size(); i++) {
          for (int k = 0; k < file.series().reads(i); k++) {
            add(name, start + file.series().slot(i) * demand.window().slot().toMillis());
          }
        }
      }
      return demand;
    }

    public void add(String name, long epochMillis) {
      checkLimit(++reads, MAX_READS, "reads");
      checkLimit(timesByName.size(), MAX_NAMES, "files");
      objectOf
          .apply(name)
          .ifPresent(
              object ->
                  timesByName
                      .computeIfAbsent(object, key -> LongStream.builder())
                      .add(epochMillis));
    }

    private static void checkLimit(long count, int limit, String what) {
      if (count > limit) {
        throw LbmException.badInput(
            Units.format(
                "The input has more than %,d %s, which is the most that can be simulated.",
                limit, what),
            "Give a shorter stretch of it.");
      }
    }

    /** Keeps the most read objects. Call once. */
    public Trace build(int mostObjects) {
      @SuppressWarnings("ArrayRecordComponent") // Never compared.
      record Reads(String name, long[] times) {}
      List<Reads> kept =
          timesByName.entrySet().stream()
              .map(object -> new Reads(object.getKey(), object.getValue().build().toArray()))
              .sorted(
                  Comparator.<Reads>comparingInt(object -> -object.times.length)
                      .thenComparing(Reads::name))
              .limit(mostObjects)
              .toList();
      if (kept.isEmpty()) {
        throw LbmException.badInput(
            "The input has no reads to simulate.",
            "Give one that has reads. With a snapshot, they must be of files that it holds.");
      }
      LongSummaryStatistics span =
          kept.stream().flatMapToLong(object -> Arrays.stream(object.times)).summaryStatistics();
      if (span.getMax() - span.getMin() > Long.MAX_VALUE / kept.size() - 1) {
        throw LbmException.badInput(
            "The input spans too long a time.", "Check that its times are in milliseconds.");
      }
      // One long for each read sorts by time, without an object for each.
      long[] packed =
          IntStream.range(0, kept.size())
              .boxed()
              .flatMapToLong(
                  object ->
                      Arrays.stream(kept.get(object).times)
                          .map(time -> (time - span.getMin()) * kept.size() + object))
              .sorted()
              .toArray();
      return new Trace(
          kept.stream().map(Reads::name).toList(),
          Arrays.stream(packed).map(read -> span.getMin() + read / kept.size()).toArray(),
          Arrays.stream(packed).mapToInt(read -> (int) (read % kept.size())).toArray(),
          reads);
    }
  }

  public int reads() {
    return millis.length;
  }

  /** Includes the reads of files that are rarely read, have gone, or are not in the snapshot. */
  public long readsInInput() {
    return readsInInput;
  }

  public List<String> names() {
    return names;
  }

  long millis(int read) {
    return millis[read];
  }

  int object(int read) {
    return objects[read];
  }

  /** The first read at or after this time. */
  int firstFrom(long epochMillis) {
    int low = 0;
    for (int high = millis.length; low < high; ) {
      int middle = (low + high) >>> 1;
      if (millis[middle] < epochMillis) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
