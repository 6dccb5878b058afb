package io.hdfslbm.sampling;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.state.SavedFile;
import io.hdfslbm.state.StateStore;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The samples of the last windows: those that earlier commands saved, and this process's own. Any
 * thread may call it.
 */
public class LiveCounters implements CounterSource {
  static final String NAME = "counters.json.gz";

  /**
   * With rounds far apart, each node still needs its samples from before and after the last two.
   */
  private static final int LEAST_KEPT = Periods.SAMPLES_OF_THE_QUEUES;

  /**
   * The disks' figures are large. Beside the last few, they are kept this many times in a window.
   */
  private static final int WITH_DISKS = 8;

  /** Samples every DataNode, once the NameNode has said which there are. */
  public interface Sweeps {
    JmxSampler.Sweep take() throws IOException;
  }

  private final Sweeps sweep;

  private final SavedFile saved;
  private final RunContext context;

  /** Null until the saved ones have been loaded. */
  private volatile @Nullable Counters known;

  private Instant lastSweep = Instant.EPOCH;

  private int failures;
  private boolean unlisted;

  public LiveCounters(Sweeps sweep, StateStore state, RunContext context) {

    this.sweep = sweep;
    saved = new SavedFile(NAME, "counters", state, context.progress());
    this.context = context;
  }

  @Override
  public Counters known() {
    Counters now = known;
    return now != null ? now : load();
  }

  @Override
  public synchronized Counters read() {
    Counters now = known();
    long newest = now.samples().stream().mapToLong(Sample::timeMillis).max().orElse(0);
    long last = Math.max(newest, lastSweep.toEpochMilli());
    // Another host's clock may be ahead of ours.
    if (Math.abs(context.clock().millis() - last) >= context.periods().sampleGap().toMillis()) {
      sampleNow();
    }
    return known();
  }

  synchronized void sampleNow() {
    known = withNewSample(known());
  }

  @Override
  public synchronized void remember(SpeedEstimate found) {
    known = known().with(known().speeds().plus(found, context.now()));
  }

  @Override
  public synchronized void save() {
    Counters all = read();
    if (!all.samples().isEmpty()) {
      saved.write(
          JsonFields.of("samples", all.samples())
              .putEach(
                  "slow",
                  all.speeds().slow().entrySet(),
                  node -> JsonFields.of("node", node.getKey()).putAll(node.getValue()))
              .putEach(
                  "slowDisks",
                  all.speeds().slowDisks().entrySet(),
                  disk -> JsonFields.of("volume", disk.getKey()).putAll(disk.getValue())));
    }
  }

  private static Sample readSample(JsonObject sample) {
    return new Sample(
        sample.text("node").intern(),
        sample.count("timeMillis"),
        sample.count("reads"),
        sample.count("bytes"),
        sample.count("packets"),
        sample.count("readMillis"),
        sample.count("heartbeats", 0),
        sample.count("packetBytes", 0),
        sample.count("clientNanos", 0),
        sample.count("fileNanos", 0),
        sample.count("memory", 0),
        sample.optionalObjects("disks").stream().map(LiveCounters::readDisk).toList());
  }

  private static SpeedEstimate readSpeeds(JsonObject root) {
    BiFunction<String, String, Map<String, SpeedEstimate.Finding>> slow =
        (list, key) ->
            root.optionalObjects(list).stream()
                .collect(
                    Collectors.toMap(
                        each -> each.text(key), SpeedEstimate.Finding::read, (a, b) -> b));
    return new SpeedEstimate(slow.apply("slow", "node"), slow.apply("slowDisks", "volume"));
  }

  private static Sample.Disk readDisk(JsonObject disk) {
    return new Sample.Disk(
        disk.text("volume").intern(),
        disk.text("type").intern(),
        disk.count("opens", 0),
        disk.count("packets"),
        disk.number("millisPerPacket"),
        disk.count("micros", 0));
  }

  private synchronized Counters load() {
    if (known == null) {
      List<Sample> samples = new ArrayList<>();
      saved.read(
          "samples",
          each -> samples.add(readSample(each)),
          rest -> known = Counters.of(samples, readSpeeds(rest)));
    }
    known = Objects.requireNonNullElse(known, Counters.NONE);
    return known;
  }

  private Counters withNewSample(Counters before) {
    JmxSampler.Sweep result;
    try {
      result = sweep.take();
    } catch (IOException e) {
      if (!unlisted) {
        context
            .progress()
            .warn(
                "the DataNodes' counters are not sampled, since the NameNode did not list the nodes",
                e);
      }
      unlisted = true;
      return before;
    }
    unlisted = false;
    lastSweep = context.now();
    Set<Sample> samples = new HashSet<>(before.samples());
    samples.addAll(result.samples());

    // A lasting trouble is told once.
    if (result.failures().size() > failures) {
      result
          .trouble()
          .ifPresent(
              trouble ->
                  context
                      .progress()
                      .warn(
                          trouble
                              + (result.samples().isEmpty()
                                  ? ", so plans use the audit log alone, and rounds are not measured."
                                  : ", so their load is an estimate.")));
    }
    failures = result.failures().size();
    forgetOld(samples);
    return Counters.of(List.copyOf(samples), before.speeds());
  }

  /** A round is measured before and after, and a short window must not cost it its verdict. */
  private void forgetOld(Set<Sample> samples) {
    long lastHour = context.now().minus(Duration.ofHours(1)).toEpochMilli();
    long old =
        Math.min(
            lastHour, context.now().minus(context.get(Keys.WINDOW).multipliedBy(2)).toEpochMilli());
    long gap = context.periods().gapWithin(context.get(Keys.WINDOW)).toMillis();
    Set<Map.Entry<String, Long>> gaps = new HashSet<>();
    long ancient = Math.min(old, context.now().minus(Duration.ofDays(30)).toEpochMilli());
    Multiset<String> newer = HashMultiset.create();
    long part = Math.max(1, context.get(Keys.WINDOW).toMillis() / WITH_DISKS);
    Set<Map.Entry<String, Long>> partsWithDisks = new HashSet<>();
    for (Sample sample :
        samples.stream().sorted(Comparator.comparingLong(Sample::timeMillis).reversed()).toList()) {
      int rank = newer.add(sample.node(), 1);
      boolean isSpare =
          !gaps.add(Map.entry(sample.node(), sample.timeMillis() / gap))
              && sample.timeMillis() < lastHour;
      if (rank < LEAST_KEPT
          ? sample.timeMillis() < ancient
          : sample.timeMillis() < old || isSpare) {
        samples.remove(sample);
      } else if (!sample.disks().isEmpty()
          && rank >= LEAST_KEPT
          && (sample.timeMillis() < context.clock().millis() - (WITH_DISKS + 1) * part
              || !partsWithDisks.add(Map.entry(sample.node(), sample.timeMillis() / part)))) {
        samples.remove(sample);
        samples.add(sample.with(List.of()));
      }
    }
  }
}
