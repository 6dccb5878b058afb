package io.hdfslbm.doctor;

import com.google.common.collect.Streams;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Advice;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.DiskTimings;
import io.hdfslbm.counters.Interval;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.Served;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.hdfs.NodeReport;
import io.hdfslbm.load.StreamReads;
import io.hdfslbm.profile.Release;
import io.hdfslbm.sampling.JmxSampler;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Whether the DataNodes give their counters, and whether the log has the opens for what they serve.
 */
record CounterChecks(NameNodeClient nameNode, RunContext context) {
  static final String STREAMS = "open-streams";

  private static final String ESTIMATE = "The load is only an estimate from opens, because ";

  /** Takes the opens in a second, as the audit log has them. */
  List<Finding> run(double openRate) throws IOException {
    if (!context.get(Keys.DATANODE_METRICS).equals("live")) {
      return List.of(
          Finding.warning(
              "counters",
              ESTIMATE + "the DataNodes' counters are not sampled.",
              "Set " + Keys.DATANODE_METRICS + " to live."));
    }
    NodeReport nodes = nameNode.nodesWithPaths();
    try (JmxSampler sampler = JmxSampler.of(nameNode.conf(), context.clock())) {
      JmxSampler.Sweep sweep = sampler.sweep(nodes);
      Finding counters =
          sweep
              .trouble()
              .map(
                  trouble ->
                      Finding.warning("counters", ESTIMATE + trouble + ".", JmxSampler.REMEDY))
              .orElse(
                  Finding.ok(
                      "counters",
                      Units.count(sweep.samples().size(), "DataNode") + " gave their counters."));
      return Streams.concat(
              Stream.of(
                  counters,
                  plugin(
                      sampler.plugins().releases().values(),
                      sampler.plugins().nodesWithout(),
                      nodes.live().size())),
              disks(nodes.nodes(), sweep.samples()).stream(),
              streams(sampler, sweep.samples(), openRate).stream())
          .toList();
    }
  }

  /**
   * Takes the release of each plugin that answered, and how many nodes said that they have none.
   */
  static Finding plugin(Collection<String> releases, int without, int liveNodes) {
    int silent = liveNodes - releases.size() - without;
    if (silent > 0) {
      return Finding.warning(
          "plugin",
          Units.format(
              "%,d of %s did not say whether they have the plugin. Of the others, %,d have it.",
              silent, Units.count(liveNodes, "DataNode"), releases.size()),
          "Try again when they are less busy. " + JmxSampler.REMEDY);
    }
    if (releases.isEmpty()) {
      return Finding.ok(
          "plugin",
          "No DataNode has the plugin. It is optional, and counts the reads of each block.");
    }
    String detail =
        Units.format(
            "The plugin answers on %,d of %s: %s.",
            releases.size(),
            Units.count(liveNodes, "DataNode"),
            releases.stream()
                .distinct()
                .sorted()
                .map(
                    each ->
                        Units.format(
                            "%,d of release %s", Collections.frequency(releases, each), each))
                .collect(Collectors.joining(", ")));
    return Collections.frequency(releases, Release.VERSION) == liveNodes
        ? Finding.ok("plugin", detail)
        : Finding.warning(
            "plugin",
            detail,
            "Install the plugin of release "
                + Release.VERSION
                + " on every DataNode, as in docs/plugin.md. One that has it and does not answer says why in its log.");
  }

  private static Optional<Finding> disks(Nodes nodes, List<Sample> samples) {
    List<NodeInfo> sampled =
        samples.stream()
            .map(sample -> nodes.get(sample.node()))
            .filter(node -> node.hasSeveralDisks() && node.isInService())
            .toList();
    long unnamed = sampled.stream().filter(node -> node.volumes().get(0).path() == null).count();
    long untimed =
        samples.stream()
            .filter(
                sample -> sample.disks().isEmpty() && sampled.contains(nodes.get(sample.node())))
            .count();
    String all = Units.count(sampled.size(), "DataNode");
    if (sampled.isEmpty()) {
      return Optional.empty();
    }
    if (unnamed == untimed && unnamed > 0) {
      return Optional.of(
          Finding.warning(
              "disks",
              Units.format(
                  "%,d of %s did not name the folders of their disks, so those disks go by their storage ids, and a slow one is not noticed.",
                  unnamed, all),
              "Let this host reach the DataNodes' IPC ports as the HDFS superuser, and leave dfs.disk.balancer.enabled on there. "
                  + DiskTimings.REMEDY));
    }
    return Optional.of(
        untimed == 0
            ? Finding.ok("disks", all + " gave the timings of their disks.")
            : Finding.warning(
                "disks",
                Units.format(
                    "%,d of %s gave no timings of their disks, so a slow disk there is not told from a slow node. Hot disks are relieved all the same.",
                    untimed, all),
                DiskTimings.REMEDY));
  }

  private Optional<Finding> streams(JmxSampler sampler, List<Sample> first, double openRate)
      throws IOException {
    Duration gap = context.periods().sampleGap();
    double logged = openRate * (double) gap.toMillis() / 1000;
    if (!StreamReads.exceedOpens(
        first.stream().mapToDouble(each -> (double) each.reads()).sum(), logged)) {
      return Optional.empty();
    }
    context.progress().say("Sampling the DataNodes for " + Units.roughly(gap) + "...");
    Supplier<OptionalLong> opens = nameNode.http().countOpens();
    context.sleep(gap);
    List<Sample> second = sampler.sweep(nameNode.nodes().live()).samples();
    double reads =
        Served.of(Stream.concat(first.stream(), second.stream()).toList()).sum(Interval::reads);
    // If the NameNode served opens that the log lacks, the fault is the log's.
    double served = (double) opens.get().orElse(0);
    if (!StreamReads.exceedOpens(reads, Math.max(logged, served))) {
      return Optional.empty();
    }
    String detail =
        Units.format(
            "The DataNodes served %,.0f block reads in %s, with hardly an open. So the readers keep their streams open, as HBase does.",
            reads, Units.roughly(gap));
    boolean counted =
        !context.get(Keys.CLIENT_TRACE).isEmpty() || !sampler.plugins().releases().isEmpty();
    return Optional.of(
        context.get(Keys.CLIENTS_REFRESH).isPresent() && counted
            ? Finding.ok(STREAMS, detail + " Their blocks may move.")
            : Finding.warning(STREAMS, detail, Advice.forOpenStreams(counted)));
  }
}
