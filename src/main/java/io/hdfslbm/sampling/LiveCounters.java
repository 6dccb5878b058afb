package io.hdfslbm.sampling;

import com.google.common.collect.Comparators;
import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.hdfslbm.LbmException;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonFormat;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.io.Source;
import io.hdfslbm.metrics.Counters;
import io.hdfslbm.metrics.DiskTimings;
import io.hdfslbm.metrics.Sample;
import io.hdfslbm.metrics.Served;
import io.hdfslbm.metrics.SpeedEstimate;
import io.hdfslbm.state.StateStore;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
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
  private static final int LEAST_KEPT = 4;

  /** The disks' figures are large, and serve only for their speeds. */
  private static final int MOST_WITH_DISKS = 8;

  private static final JsonFormat FORMAT =
      new JsonFormat("file of counters", 1, "It is written again after the next round.");

  private final Callable<JmxSampler.Sweep> sweep;
  private final Supplier<Set<String>> reportedSlow;
  private final StateStore state;
  private final RunContext context;

  /** Null until the saved ones have been loaded. */
  private volatile @Nullable Counters known;

  private Instant lastSweep = Instant.EPOCH;

  private int failures;

  public LiveCounters(
      Callable<JmxSampler.Sweep> sweep,
      Supplier<Set<String>> reportedSlow,
      StateStore state,
      RunContext context) {
    this.reportedSlow = reportedSlow;
    this.sweep = sweep;
    this.state = state;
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
  public synchronized void excuse(Set<String> nodes) {
    known = known().with(known().speeds().excusing(nodes, context.now()));
  }

  @Override
  public synchronized void save() {
    try {
      Counters all = read();
      if (!all.samples().isEmpty()) {
        state.replace(
            NAME,
            out ->
                JsonOutput.writeGzipped(
                    out,
                    FORMAT
                        .start()
                        .put("samples", all.samples())
                        .putEach(
                            "slow",
                            all.speeds().slow().entrySet(),
                            node -> JsonFields.of("node", node.getKey()).putAll(node.getValue()))
                        .putEach(
                            "slowDisks",
                            all.speeds().slowDisks().entrySet(),
                            disk ->
                                JsonFields.of("volume", disk.getKey()).putAll(disk.getValue()))));
      }
    } catch (IOException e) {
      context.progress().warn("the DataNodes' counters were not saved", e);
    }
  }

  static Counters parse(String name, Source source) throws IOException {
    List<Sample> read = new ArrayList<>();
    JsonObject root =
        FORMAT.read(
            name,
            source,
            "samples",
            each ->
                read.add(
                    new Sample(
                        each.text("node").intern(),
                        each.count("timeMillis"),
                        each.count("reads"),
                        each.count("bytes"),
                        each.count("packets"),
                        each.count("readMillis"),
                        each.count("heartbeats", 0),
                        each.count("packetBytes", 0),
                        each.optionalObjects("disks").stream()
                            .map(LiveCounters::readDisk)
                            .toList())));
    Map<String, SpeedEstimate.SlowNode> slow = new HashMap<>();
    for (JsonObject node : root.optionalObjects("slow")) {
      slow.put(node.text("node"), SpeedEstimate.SlowNode.read(node));
    }
    Map<String, SpeedEstimate.SlowNode> slowDisks = new HashMap<>();
    for (JsonObject disk : root.optionalObjects("slowDisks")) {
      slowDisks.put(disk.text("volume"), SpeedEstimate.SlowNode.read(disk));
    }
    return new Counters(read, new SpeedEstimate(slow, slowDisks));
  }

  private static Sample.Disk readDisk(JsonObject disk) {
    return new Sample.Disk(
        disk.text("volume").intern(),
        disk.text("type").intern(),
        disk.count("packets"),
        disk.number("millisPerPacket"),
        disk.count("micros", 0));
  }

  private synchronized Counters load() {
    Counters saved = Objects.requireNonNullElse(known, Counters.NONE);
    try {
      saved = known != null ? saved : parse(StateStore.pathOf(NAME), () -> state.open(NAME));
    } catch (FileNotFoundException firstRun) {
      // This process's sample will be the first.
    } catch (IOException | LbmException e) {
      context.progress().warn("the counters of earlier rounds could not be read", e);
    }
    known = saved;
    return saved;
  }

  private Counters withNewSample(Counters before) {
    JmxSampler.Sweep result;
    try {
      result = sweep.call();
    } catch (Exception e) {
      // The caller meets the same trouble with the NameNode, and says what it is.
      return before;
    }
    lastSweep = context.now();
    Set<Sample> samples = new HashSet<>(before.samples());
    samples.addAll(result.samples());
    SpeedEstimate speeds =
        before
            .speeds()
            .next(
                Served.of(samples),
                DiskTimings.of(samples),
                reportedSlow.get(),
                context.get(Settings.WINDOW),
                context.now());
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
    return new Counters(List.copyOf(samples), speeds);
  }

  /** A round is measured before and after, and a short window must not cost it its verdict. */
  private void forgetOld(Set<Sample> samples) {
    long old =
        context
            .now()
            .minus(
                Comparators.max(context.get(Settings.WINDOW).multipliedBy(2), Duration.ofHours(1)))
            .toEpochMilli();
    long ancient = Math.min(old, context.now().minus(Duration.ofDays(30)).toEpochMilli());
    Multiset<String> newer = HashMultiset.create();
    for (Sample sample :
        samples.stream().sorted(Comparator.comparingLong(Sample::timeMillis).reversed()).toList()) {
      int rank = newer.add(sample.node(), 1);
      if (sample.timeMillis() < (rank < LEAST_KEPT ? ancient : old)) {
        samples.remove(sample);
      } else if (rank >= MOST_WITH_DISKS && !sample.disks().isEmpty()) {
        samples.remove(sample);
        samples.add(sample.with(List.of()));
      }
    }
  }
}
