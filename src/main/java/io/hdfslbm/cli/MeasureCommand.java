package io.hdfslbm.cli;

import com.google.common.collect.Comparators;
import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.counters.Activity;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.counters.CountersCsv;
import io.hdfslbm.counters.Sample;
import io.hdfslbm.counters.Served;
import io.hdfslbm.counters.SpeedEstimate;
import io.hdfslbm.counters.Timings;
import io.hdfslbm.hdfs.Kerberos;
import io.hdfslbm.hdfs.NodeReport;
import io.hdfslbm.load.ReadCost;
import io.hdfslbm.plan.Remedies;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.queue.Waits;
import io.hdfslbm.report.ActivityReport;
import io.hdfslbm.report.RemedyList;
import io.hdfslbm.sampling.JmxSampler;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "measure",
    description = {
      "Sample the DataNodes' counters, and say whether readers wait, where, and for how long.",
      "It needs no audit log, and changes nothing."
    })
final class MeasureCommand extends LbmCommand {
  private static final Duration LONGEST = Duration.ofDays(1);
  private static final int MOST_SWEEPS = 1000;
  private static final Duration LONGEST_CACHE = Duration.ofMinutes(2);

  @Option(
      names = "--for",
      order = 1,
      paramLabel = "TIME",
      description = "How long to sample. Default: 1m.")
  private String time = "1m";

  @Option(
      names = "--out",
      order = 2,
      paramLabel = "FILE",
      description = "Save the samples and the plugin's counts as CSV, for --datanode-metrics.")
  private @Nullable Path out;

  MeasureCommand() {
    super(List.of(List.of(Keys.MIN_WAIT, Keys.SEEK_COST), Keys.OF_CONNECTION));
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    Duration length = length();
    if (out != null) {
      OutputFile.check(out, null);
    }
    print(
        invocation.withNameNode(
            nameNode -> {
              NodeReport nodes = nameNode.nodesWithPaths();
              Supplier<OptionalLong> counting = nameNode.http().countOpens();

              List<Sample> samples;
              List<BlockCounts> blocks;
              try (JmxSampler sampler =
                  JmxSampler.of(invocation.conf(), invocation.context().clock())) {
                samples = sample(sampler, nodes, length, invocation.context());
                blocks =
                    sampler
                        .plugins()
                        .blockCounts(
                            out == null
                                ? length
                                : Comparators.max(length, invocation.settings().get(Keys.WINDOW)),
                            nameNode.blockPool(),
                            invocation.progress());
              }
              OptionalLong opens = counting.get();
              if (out != null) {
                CountersCsv.write(out, samples, blocks);
                invocation.progress().say("Saved the samples to " + out + ".");
              }
              Counters counters = Counters.of(samples, SpeedEstimate.EQUAL);
              counters
                  .check()
                  .warnOfDoubts(Instant.EPOCH, nodes.nodes()::nameOf, invocation.progress());
              return reportOn(counters, blocks, nodes.nodes(), length, opens, invocation.context());
            }));
  }

  static ActivityReport reportOn(
      Counters counters,
      List<BlockCounts> blocks,
      Nodes nodes,
      Duration length,
      OptionalLong opens,
      RunContext context) {
    ReadCost cost = ReadCost.from(context.settings());
    Timings timings = counters.timings();
    Served served = timings.ofNodes();
    PlanningInput input = PlanningInput.ofCounters(counters, blocks, nodes, context);
    Optional<Waits> waits = input.waits();
    Waiting waiting = Waiting.of(waits, PlanningInput.leastWait(context.settings()));
    return new ActivityReport(
        waiting,
        new RemedyList(
            waits.map(known -> new Remedies(known, waiting).withoutFiles()).orElse(List.of())),
        Activity.of(served, cost.seekBytes()),
        timings.ofDisks().activity(cost.seekBytes()),
        timings.ofDisks().nodeOfDisk(),
        input.nodes(),
        served.length().compareTo(length.multipliedBy(3).dividedBy(2)) > 0
            ? Duration.ofSeconds(served.length().toSeconds())
            : length,
        opens,
        blocks.size());
  }

  private static List<Sample> sample(
      JmxSampler sampler, NodeReport nodes, Duration length, RunContext context)
      throws IOException {
    long gaps = Math.max(1, Math.min(MOST_SWEEPS, length.dividedBy(context.periods().sampleGap())));
    List<Sample> samples = new ArrayList<>();
    context
        .progress()
        .say(
            Units.format(
                "Sampling %s for %s...",
                Units.count(nodes.live().size(), "DataNode"), Units.duration(length)));

    JmxSampler.Sweep sweep = sampler.sweep(nodes);
    if (sweep.samples().isEmpty()) {
      throw new LbmException(
          Reason.UNREACHABLE,
          "Cannot measure: " + sweep.trouble().orElse("no DataNode is live") + ".",
          JmxSampler.REMEDY);
    }
    sweep.trouble().ifPresent(trouble -> context.progress().warn(trouble + "."));
    samples.addAll(sweep.samples());
    for (int gap = 0; gap < gaps; gap++) {
      context.sleep(length.dividedBy(gaps));
      Kerberos.renew();
      samples.addAll(sampler.sweep(nodes).samples());
    }
    // A page that is cached for longer than that would show no reads.
    Instant deadline = context.now().plus(LONGEST_CACHE);
    while (2 * Served.of(samples).byNode().size() < sweep.samples().size()) {
      if (context.now().isAfter(deadline)) {
        throw new LbmException(
            Reason.UNREACHABLE,
            "Cannot measure: most DataNodes gave no second, fresh sample.",
            "Check that they answer, and that \"period\" in their hadoop-metrics2.properties is under two minutes.");
      }
      context.progress().tick(() -> "Waiting for the DataNodes to refresh their counters...");
      context.sleep(context.periods().sampleGap());
      samples.addAll(sampler.sweep(nodes).samples());
    }
    return samples;
  }

  private Duration length() {
    try {
      Duration length = Units.parseDuration(time);
      SimulationInput.require(
          length.toSeconds() >= 1 && length.compareTo(LONGEST) <= 0,
          "--for",
          "a time from 1s to 1d");
      return length;
    } catch (IllegalArgumentException e) {
      throw LbmException.badInput("That is not a valid --for.", "Give " + e.getMessage() + ".");
    }
  }
}
