package io.hdfslbm.counters;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableMultiset;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Maps;
import com.google.common.collect.MultimapBuilder;
import com.google.common.collect.Multimaps;
import com.google.common.collect.Multiset;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * Each disk's part of what its node served, where the DataNodes time their file I/O or have the
 * plugin. In these intervals, a disk's id stands for the node.
 *
 * @param byType by the storage type
 */
public record DiskTimings(Map<String, Served> byType, Map<String, String> nodeOfDisk) {
  public static final DiskTimings NONE = of(List.of());

  public static final String REMEDY =
      "Set dfs.datanode.fileio.profiling.sampling.percentage to 1 on the DataNodes. \"hdfs dfsadmin -reconfig\" applies it without a restart. The DataNode plugin gives them too.";

  /**
   * Hadoop gives a disk's time only as the mean of its last few seconds, which at a busy disk can
   * be out by half. This many halve that.
   */
  private static final int LEAST_MEANS = 4;

  /** How much one disk's totals rose. They may be of a sample of its reads. */
  private record Rise(Sample.Disk disk, double opens, double packets, double millis) {}

  /** The samples may be in any order. */
  public static DiskTimings of(Collection<Sample> samples) {
    ListMultimap<String, Interval> byType = MultimapBuilder.treeKeys().arrayListValues().build();
    Map<String, String> nodeOfDisk = new HashMap<>();
    Map<String, Sample> latest = new HashMap<>();
    Multiset<String> means =
        samples.stream()
            .filter(each -> each.disks().stream().anyMatch(disk -> disk.millisPerPacket() > 0))
            .map(Sample::node)
            .collect(ImmutableMultiset.toImmutableMultiset());
    for (Sample sample :
        samples.stream()
            .filter(each -> !each.disks().isEmpty())
            .sorted(Comparator.comparingLong(Sample::timeMillis))
            .toList()) {
      Sample earlier = latest.get(sample.node());
      if (earlier != null
          && (sample.repeats(earlier) || sample.timeMillis() == earlier.timeMillis())) {
        continue;
      }
      latest.put(sample.node(), sample);
      if (earlier != null && sample.continues(earlier)) {
        sample.disks().forEach(disk -> nodeOfDisk.put(disk.volume(), sample.node()));
        boolean isTimed =
            !means.contains(sample.node()) || means.count(sample.node()) > LEAST_MEANS;
        addParts(earlier, sample, isTimed, byType);
      }
    }
    return new DiskTimings(
        ImmutableMap.copyOf(Maps.transformValues(Multimaps.asMap(byType), Served::new)),
        nodeOfDisk);
  }

  private static void addParts(
      Sample from, Sample to, boolean isTimed, ListMultimap<String, Interval> byType) {
    Interval whole = Interval.between(from, to);
    List<Rise> rises = to.disks().stream().flatMap(disk -> riseOf(from, disk).stream()).toList();
    double[] opens =
        sharesOf(
            rises, rises.stream().anyMatch(rise -> rise.opens > 0) ? Rise::opens : Rise::packets);
    double[] packets = sharesOf(rises, Rise::packets);
    double withClients =
        Math.max(whole.readMillis(), (double) (to.readMillis() - from.readMillis()));
    double[] millis =
        Arrays.stream(sharesOf(rises, Rise::millis)).map(share -> share * withClients).toArray();
    double most = ceilingFor(millis, whole.readMillis());
    for (int i = 0; i < rises.size(); i++) {
      Sample.Disk disk = rises.get(i).disk;
      byType.put(
          disk.type(),
          new Interval(
              disk.volume(),
              from.timeMillis(),
              to.timeMillis(),
              opens[i] * whole.reads(),
              packets[i] * whole.bytes(),
              isTimed ? Math.min(most, millis[i]) : Double.NaN));
    }
  }

  private static Optional<Rise> riseOf(Sample from, Sample.Disk disk) {
    return from.disks().stream()
        .filter(old -> old.volume().equals(disk.volume()) && old.type().equals(disk.type()))
        .filter(
            old ->
                old.opens() <= disk.opens()
                    && old.packets() <= disk.packets()
                    && old.micros() <= disk.micros())
        .findAny()
        .map(
            old -> {
              double packets = (double) (disk.packets() - old.packets());
              return new Rise(
                  disk,
                  (double) (disk.opens() - old.opens()),
                  packets,
                  packets * disk.millisPerPacket()
                      + (double) (disk.micros() - old.micros()) / 1000);
            });
  }

  private static double[] sharesOf(List<Rise> rises, ToDoubleFunction<Rise> figure) {
    double sum = rises.stream().mapToDouble(figure).sum();
    return rises.stream()
        .mapToDouble(rise -> sum > 0 ? figure.applyAsDouble(rise) / sum : 0)
        .toArray();
  }

  /**
   * The disks' times include the wait for clients, which is known only for the node. It is taken
   * off the longest first, so that a slow client never passes for a busy disk.
   *
   * @return the level at which the times must be cut to have this sum
   */
  private static double ceilingFor(double[] millis, double sum) {
    double[] rising = Arrays.stream(millis).sorted().toArray();
    double left = sum;
    for (int i = 0; i < rising.length; i++) {
      if (rising[i] * (rising.length - i) >= left) {
        return left / (rising.length - i);
      }
      left -= rising[i];
    }
    return left + Arrays.stream(millis).max().orElse(0);
  }

  /** By a disk's id, in the order of time. */
  public ListMultimap<String, Interval> byDisk() {
    return Multimaps.index(
        byType.values().stream().flatMap(served -> served.intervals().stream()).iterator(),
        Interval::node);
  }

  /** The busiest first, each against the mean of its type. */
  public List<Activity.Node> activity(long seekBytes) {
    return byType.values().stream()
        .flatMap(served -> Activity.of(served, seekBytes).nodes().stream())
        .sorted(Comparator.comparingDouble(Activity.Node::overMean).reversed())
        .toList();
  }

  public String nodeOf(String disk) {
    return requireNonNull(nodeOfDisk.get(disk));
  }
}
