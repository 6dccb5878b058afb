package io.hdfslbm.counters;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.MultimapBuilder;
import com.google.common.collect.Multimaps;
import io.hdfslbm.Units;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;

/**
 * What each disk served and how long it took, where the DataNodes time their file I/O or have the
 * plugin. A disk is compared only with those of its storage type. In its intervals, a disk's id
 * stands for the node, and a packet for a read.
 */
public record DiskTimings(List<Served> byType, Map<String, String> nodeOfDisk) {
  public static final DiskTimings NONE = of(List.of());

  public static final String REMEDY =
      "Set dfs.datanode.fileio.profiling.sampling.percentage to 25 on the DataNodes. \"hdfs dfsadmin -reconfig\" applies it without a restart. The DataNode plugin gives them too.";

  /** A disk that takes this many times as long as the median disk holds its node back. */
  private static final double LAGGING = 2;

  /** The samples may be in any order. */
  public static DiskTimings of(Collection<Sample> samples) {
    ListMultimap<String, Interval> byType = MultimapBuilder.treeKeys().arrayListValues().build();
    Map<String, String> nodeOfDisk = new HashMap<>();
    Map<String, Sample> latest = new HashMap<>();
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
        for (Sample.Disk disk : sample.disks()) {
          nodeOfDisk.put(disk.volume(), sample.node());
          between(earlier, sample, disk).ifPresent(each -> byType.put(disk.type(), each));
        }
      }
    }
    return new DiskTimings(
        Multimaps.asMap(byType).values().stream().map(Served::new).toList(), nodeOfDisk);
  }

  private static Optional<Interval> between(Sample from, Sample to, Sample.Disk disk) {
    return from.disks().stream()
        .filter(old -> old.volume().equals(disk.volume()) && old.type().equals(disk.type()))
        .filter(old -> old.packets() <= disk.packets() && old.micros() <= disk.micros())
        .findAny()
        .map(
            old -> {
              double packets = (double) (disk.packets() - old.packets());
              return new Interval(
                  disk.volume(),
                  from.timeMillis(),
                  to.timeMillis(),
                  packets,
                  packets * (double) to.packetBytes(),
                  packets * disk.millisPerPacket()
                      + (double) (disk.micros() - old.micros()) / 1000);
            });
  }

  DiskTimings only(UnaryOperator<Served> part) {
    return new DiskTimings(byType.stream().map(part).toList(), nodeOfDisk);
  }

  /** The busiest first, each against the mean of its type. Here a MiB counts as one read. */
  public List<Activity.Node> activity() {
    return byType.stream()
        .map(served -> new Served(served.intervals().stream().map(DiskTimings::inReads).toList()))
        .flatMap(served -> Activity.of(served, 0).nodes().stream())
        .sorted(Comparator.comparingDouble(Activity.Node::overMean).reversed())
        .toList();
  }

  private static Interval inReads(Interval packets) {
    return new Interval(
        packets.node(),
        packets.startMillis(),
        packets.endMillis(),
        packets.bytes() / Units.MIB,
        packets.bytes(),
        packets.readMillis());
  }

  public String nodeOf(String disk) {
    return requireNonNull(nodeOfDisk.get(disk));
  }

  /**
   * By disk. Its busier peers may be quick only because their blocks are cached, so a disk must lag
   * behind the median too. If most disks of a node lag, it is the node that is slow.
   */
  ListMultimap<String, Slowness.Reading> readings() {
    Set<String> suspects = loneLaggards();
    ListMultimap<String, Slowness.Reading> readings = ArrayListMultimap.create();
    byType.forEach(
        served ->
            readings.putAll(
                Multimaps.filterKeys(Slowness.OF_DISKS.in(served), suspects::contains)));
    return readings;
  }

  /** The nodes whose reads take long because of a few disks, be those slow or busy. */
  public Set<String> nodesHeldBack() {
    return loneLaggards().stream().map(this::nodeOf).collect(Collectors.toSet());
  }

  private Set<String> loneLaggards() {
    Map<String, Double> overMedian = new HashMap<>();
    byType.forEach(served -> overMedian.putAll(Slowness.OF_DISKS.overMedian(served)));
    Set<String> lone = new HashSet<>();
    for (List<String> ofNode :
        overMedian.keySet().stream().collect(Collectors.groupingBy(this::nodeOf)).values()) {
      List<String> lagging =
          ofNode.stream().filter(disk -> overMedian.getOrDefault(disk, 0.0) >= LAGGING).toList();
      if (2 * lagging.size() <= ofNode.size()) {
        lone.addAll(lagging);
      }
    }
    return lone;
  }
}
