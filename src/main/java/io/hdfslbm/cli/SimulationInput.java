package io.hdfslbm.cli;

import static java.util.Objects.requireNonNull;

import com.google.common.math.Quantiles;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.config.Keys;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.evidence.EarlierEvidence;
import io.hdfslbm.evidence.NodeSpeeds;
import io.hdfslbm.evidence.Sources;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.profile.UsualDisk;
import io.hdfslbm.queue.QueueModel;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.rule.HistoryLimits;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.simulate.CsvTrace;
import io.hdfslbm.simulate.Experiment;
import io.hdfslbm.simulate.Placement;
import io.hdfslbm.simulate.Synthetic;
import io.hdfslbm.simulate.Trace;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.Option;

/** The options that say which reads are simulated, and on which cluster. */
final class SimulationInput {
  private static final int PAPERS_OBJECTS = 252;

  /**
   * The trace and the starting placement for each seed.
   *
   * @param where a phrase on the cluster
   */
  record Setups(LongFunction<Experiment.Setup> bySeed, String where) {}

  private static final class Input {
    @Option(
        names = "--audit-log",
        order = 0,
        arity = "1..*",
        paramLabel = "PATH",
        description = "NameNode audit logs: files, folders or globs.")
    @Nullable List<String> logs;

    @Option(
        names = "--trace",
        order = 1,
        paramLabel = "FILE",
        description = "A CSV trace with the columns time_ms and path, plain or gzipped.")
    @Nullable Path trace;

    @Option(
        names = "--synthetic",
        order = 2,
        paramLabel = "KIND",
        description = "A made-up workload of 11 windows: zipf, uniform or shifting.")
    @Nullable Synthetic synthetic;
  }

  @ArgGroup(multiplicity = "1")
  private Input input = new Input();

  @Option(
      names = "--objects",
      order = 3,
      paramLabel = "N",
      description =
          "Use only this many of the most read files. Default: 252 as in the paper, or all with a snapshot.")
  private @Nullable Integer objects;

  @Option(
      names = "--snapshot",
      order = 4,
      paramLabel = "FILE",
      description = "Start from this cluster and layout, not a made-up one.")
  private @Nullable Path snapshot;

  @Option(
      names = "--layout",
      order = 5,
      paramLabel = "KIND",
      description =
          "Made-up cluster: each object is a full stripe, one cell, or as in the paper one block. Give stripe, cell or paper. Default: stripe.")
  private Placement.Layout layout = Placement.Layout.STRIPE;

  @Option(
      names = "--nodes",
      order = 6,
      paramLabel = "N",
      description = "Made-up cluster: DataNodes. Default: 20.")
  private int nodes = 20;

  @Option(
      names = "--racks",
      order = 7,
      paramLabel = "N",
      description = "Made-up cluster: racks. Default: 4.")
  private int racks = 4;

  @Option(
      names = "--ec-policy",
      order = 8,
      paramLabel = "NAME",
      description = "Made-up cluster: the EC policy. Default: RS-6-3-1024k.")
  private String policyName = "RS-6-3-1024k";

  @Option(
      names = "--disks",
      order = 8,
      paramLabel = "N",
      description =
          "Disks in each DataNode, each with a queue of its own. A snapshot's own disks are kept. Default: 1.")
  private int disks = 1;

  private EarlierEvidence model = EarlierEvidence.NONE;
  private QueueModel queues = QueueModel.UNKNOWN;
  private @Nullable Nodes withSpeeds;
  private SpeedEstimate slow = SpeedEstimate.EQUAL;

  Setups read(Invocation invocation) {
    Optional<Cluster> cluster = Optional.ofNullable(snapshot).map(SnapshotFile::read);
    int mostObjects =
        objects != null ? objects : cluster.isPresent() ? Integer.MAX_VALUE : PAPERS_OBJECTS;
    EcPolicy policy = checkOptions(mostObjects);
    Counters given = CounterSource.offline(invocation.context()).read();
    Counters counters =
        cluster
            .map(each -> CounterSource.named(given, each.nodes(), invocation.progress()))
            .orElse(given);
    LongFunction<Trace> traces = traces(invocation, cluster, counters, mostObjects);
    return new Setups(
        seed -> {
          Trace trace = traces.apply(seed);
          Placement store =
              cluster.isPresent()
                  ? Placement.of(cluster.get(), trace, model)
                  : Placement.madeUp(
                      trace.names().size(), layout, nodes, racks, policy, new Random(~seed));
          store = disks == 1 ? store : store.withDisks(disks, new Random(17 * seed + 3));
          withSpeeds =
              withSpeeds != null
                  ? withSpeeds
                  : NodeSpeeds.of(
                      store.nodes().withMemory(counters.memory()), slow, invocation.context());
          // Where the node itself is the queue, its cache spares it nothing.
          Nodes nodes =
              queues.isKnown() && !queues.misses().knowsOfCache()
                  ? withSpeeds.with(NodeInfo::withoutMemory)
                  : withSpeeds;
          return new Experiment.Setup(trace, store.on(same -> nodes), diskSpeed(nodes));
        },
        (cluster.isPresent()
                ? "the snapshot's layout"
                : Units.format(
                    "%d made-up DataNodes in %s, %s, %s layout",
                    nodes,
                    Units.count(racks, "rack"),
                    policy.name(),
                    layout.name().toLowerCase(Locale.ROOT)))
            + (disks == 1 ? "" : ", with a queue for each disk"));
  }

  /**
   * That of the median disk if it was measured, or of a usual one if the memory shows that these
   * are real servers.
   */
  private OptionalDouble diskSpeed(Nodes cluster) {
    double[] measured =
        queues.disks().values().stream()
            .filter(QueueModel.Service::measured)
            .mapToDouble(QueueModel.Service::proven)
            .toArray();
    if (measured.length > 0) {
      return OptionalDouble.of(Quantiles.median().compute(measured) * Units.MIB / 1000);
    }
    return cluster.all().stream().anyMatch(node -> node.memory() > 0)
        ? OptionalDouble.of(UsualDisk.BYTES_PER_MILLI)
        : OptionalDouble.empty();
  }

  private LongFunction<Trace> traces(
      Invocation invocation, Optional<Cluster> cluster, Counters counters, int mostObjects) {
    if (counters.file().isPresent() && (cluster.isEmpty() || input.logs == null)) {
      throw LbmException.badInput(
          "The counters can be fitted only to the real reads on the real layout.",
          "Give --audit-log and --snapshot with --datanode-metrics.");
    }
    Synthetic synthetic = input.synthetic;
    if (synthetic != null) {
      List<String> names =
          cluster
              .map(
                  real ->
                      real.files().stream()
                          .map(HdfsFile::path)
                          .limit(Math.min(mostObjects, Synthetic.MAX_OBJECTS))
                          .toList())
              .orElseGet(() -> IntStream.range(0, mostObjects).mapToObj(i -> "/o" + i).toList());
      require(!names.isEmpty(), "--snapshot", "one that has files");
      return seed ->
          synthetic
              .draw(names, invocation.settings().get(Keys.WINDOW), new Random(31 * seed + 7))
              .build(mostObjects);
    }
    Trace.Builder reads =
        new Trace.Builder(
            name ->
                cluster.isEmpty()
                    ? Optional.of(name)
                    : cluster.get().file(name).map(HdfsFile::path));
    if (input.trace != null) {
      CsvTrace.read(input.trace, reads);
    } else {
      AuditLogs logs = LogOptions.find(requireNonNull(input.logs), invocation);
      Demand demand =
          reads.addAll(events -> logs.read(events, invocation.progress()), invocation.settings());
      if (cluster.isPresent()) {
        PlanningInput whole =
            PlanningInput.of(
                cluster.get(),
                demand,
                Sources.ofWindow(counters, List.of(), invocation.context()),
                HistoryLimits.NONE,
                invocation.context());
        model = EarlierEvidence.withPrices(whole.workload(), cluster.get().nodes(), whole.cost());
        queues = whole.queues();
        slow = whole.found();
      }
    }
    Trace trace = reads.build(mostObjects);
    return seed -> trace;
  }

  private EcPolicy checkOptions(int mostObjects) {
    Optional<EcPolicy> policy =
        EcPolicy.named(policyName)
            .or(() -> EcPolicy.named(policyName + "-1024k"))
            .filter(EcPolicy::isStriped);
    require(policy.isPresent(), "--ec-policy", "a name such as RS-6-3-1024k");
    int width = policy.orElseThrow().width();
    require(
        nodes >= width && nodes <= 10_000,
        "--nodes",
        "from " + width + ", the stripe width, to 10,000");
    require(disks >= 1 && disks <= 128, "--disks", "from 1 to 128");
    require(racks >= 1 && racks <= nodes, "--racks", "from 1 to the number of nodes");
    require(
        mostObjects >= 1 && (objects == null || objects <= 1_000_000),
        "--objects",
        "from 1 to 1,000,000");
    require(
        input.synthetic == null || snapshot != null || mostObjects <= Synthetic.MAX_OBJECTS,
        "--objects",
        "at most 50,000 for a synthetic workload");
    return policy.orElseThrow();
  }

  static void require(boolean good, String option, String expected) {
    if (!good) {
      throw LbmException.badInput("That is not a valid " + option + ".", "Give " + expected + ".");
    }
  }
}
