package io.hdfslbm.cli;

import static io.hdfslbm.cli.SimulationInput.require;

import com.google.common.base.Joiner;
import io.hdfslbm.Units;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.report.SimulationReport;
import io.hdfslbm.simulate.Experiment;
import io.hdfslbm.simulate.SimulationResult;
import io.hdfslbm.simulate.Strategy;
import io.hdfslbm.simulate.StrategySummary;
import io.hdfslbm.simulate.Trace;
import io.hdfslbm.simulate.WhatIf;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "simulate",
    description = {
      "Replay reads through a queue for each DataNode or disk, to see what moves would have gained.",
      "Each window is replayed with the moves that the real planner makes from the one before. Needs no cluster."
    })
final class SimulateCommand extends LbmCommand {

  @Mixin private SimulationInput input = new SimulationInput();

  @Option(
      names = "--strategies",
      order = 9,
      split = ",",
      paramLabel = "NAME",
      description =
          "Which to compare with random: best-of-1000, mean-greedy, lbm, break-out, auto, hindsight. Default: all, or over 2,000 objects only those with a budget.")
  private List<Strategy> strategies = List.of();

  @Option(
      names = {"--utilisation", "--utilization"},
      order = 10,
      split = ",",
      paramLabel = "SHARE",
      converter = Share.class,
      description =
          "How busy the cluster is in its busiest slot, as 70%% or 0.7. Give several for a sweep. Default: disks of their real speed, if a snapshot's memory or the counters show real servers, or else 70%%.")
  private List<Double> utilisations = List.of();

  @Option(
      names = "--budgets",
      order = 11,
      split = ",",
      paramLabel = "N",
      description = "Sweep over these numbers of moves a round. Default: --max-moves alone.")
  private List<Integer> budgets = List.of();

  @Option(
      names = "--seeds",
      order = 12,
      paramLabel = "N",
      description = "How many seeds to run. Default: 5.")
  private int seeds = 5;

  @Option(
      names = "--seed",
      order = 13,
      paramLabel = "N",
      description = "The first seed. Default: 1.")
  private long firstSeed = 1;

  @Option(
      names = "--what-if",
      order = 14,
      split = ",",
      paramLabel = "NODE=CHANGE",
      description =
          "Replay the same reads with these DataNodes slower or gone, as in dn3=0.25,dn7=gone.")
  private Map<String, String> whatIf = new LinkedHashMap<>();

  SimulateCommand() {
    super(
        List.of(
            Keys.OF_WINDOW,
            Keys.OF_PLANNER.stream().filter(setting -> !setting.equals(Keys.ALGORITHM)).toList(),
            List.of(Keys.QUICK_ROUNDS, Keys.COOL_DOWN, Keys.MAX_STREAM_AGE, Keys.DATANODE_METRICS),
            Keys.OF_NODES,
            Keys.OF_PATHS,
            Keys.OF_LOGS));
  }

  @Override
  boolean hasCsv() {
    return true;
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    Settings settings = invocation.settings();
    checkOptions();
    SimulationInput.Setups setups = input.read(invocation);
    Experiment.Setup first = setups.bySeed().apply(firstSeed);
    Trace trace = first.trace();
    Experiment experiment =
        new Experiment(
            settings,
            strategies.isEmpty() ? Strategy.usualFor(trace.names().size()) : strategies,
            budgets,
            utilisations,
            new WhatIf(whatIf),
            invocation.context().clock(),
            invocation.progress());
    List<SimulationResult> results =
        experiment.run(
            LongStream.range(0, seeds).map(i -> firstSeed + i).boxed().toList(), setups.bySeed());
    String setting =
        Units.format(
            "%s of %s on %s; a round every %s, in slots of %s.",
            Units.count(trace.reads(), "read"),
            Units.count(trace.names().size(), "object"),
            setups.where()
                + (whatIf.isEmpty()
                    ? ""
                    : ", but with " + Joiner.on(", ").withKeyValueSeparator("=").join(whatIf)),
            Units.duration(settings.get(Keys.WINDOW)),
            Units.duration(settings.get(Keys.SLOT)));
    print(
        new SimulationReport(
            setting,
            experiment.isTimed(first),
            trace.reads(),
            trace.readsInInput(),
            StrategySummary.of(results),
            experiment.firstRound(first, firstSeed)));
  }

  private void checkOptions() {
    require(seeds >= 1 && seeds <= 1000, "--seeds", "from 1 to 1,000");
    require(
        utilisations.stream().allMatch(share -> share >= 0.01 && share <= 2),
        "--utilisation",
        "shares from 0.01 to 2, such as 0.5,0.7 or 50%,70%");
    require(
        budgets.stream().allMatch(budget -> budget >= 0),
        "--budgets",
        "whole numbers from 0, such as 5,10,20");
  }
}
