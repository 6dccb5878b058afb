package io.hdfslbm.doctor;

import static java.util.Objects.requireNonNull;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.audit.LineCounts;
import io.hdfslbm.audit.LogState;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.doctor.Finding.Level;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.ReadHistory;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.rule.Limits;
import io.hdfslbm.sampling.CounterSource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.hadoop.conf.Configuration;

/** Runs every check that can be made. One that fails does not keep the others from running. */
public final class Doctor {
  private final Configuration conf;
  private final Settings settings;
  private final RunContext context;
  private final List<Finding> findings = new ArrayList<>();
  private List<FragileGroup> fragile = List.of();

  public Doctor(Configuration conf, RunContext context) {
    this.conf = conf;
    this.context = context;
    settings = context.settings();
  }

  /** Call once. The supplier may fail as a command would. */
  public Diagnosis examine(Supplier<AuditLogs> logs) throws IOException {
    Optional<Demand> demand = examineLogs(logs);
    NameNodeClient nameNode;
    try {
      nameNode = NameNodeClient.connect(conf, settings);
    } catch (LbmException e) {
      findings.add(
          Finding.of(
              e.reason() == Reason.NOT_PERMITTED ? "privileges" : "namenode", Level.PROBLEM, e));
      return new Diagnosis(findings, fragile);
    }
    try (nameNode) {
      try {
        examineCluster(nameNode, demand);
      } catch (IOException e) {
        findings.add(Finding.of("namenode", Level.PROBLEM, nameNode.explain(e)));
      }
    }
    return new Diagnosis(findings, fragile);
  }

  private Optional<Demand> examineLogs(Supplier<AuditLogs> source) {
    AuditLogs logs;
    LineCounts lines;
    ReadHistory history = ReadHistory.ofWindow(settings);
    RenameCheck renames = new RenameCheck();
    try {
      logs = source.get();
      lines = logs.read(history.andThen(renames), context.progress());
      history.checkWasAuditLog();
    } catch (LbmException e) {
      findings.add(Finding.of("audit-log", Level.PROBLEM, e));
      return Optional.empty();
    }
    Demand demand = history.lastWindow();
    history.warnings().forEach(context.progress()::warn);
    String counts =
        "Of "
            + Units.count(lines.read(), "line")
            + ", "
            + Units.count(history.countedReads(), "open")
            + (demand.traffic().isEmpty()
                ? ""
                : " and " + Units.count(demand.tracedReads(), "traced read"))
            + " count.";
    if (demand.files().isEmpty() && demand.traffic().isEmpty()) {
      findings.add(
          Finding.problem(
              "audit-log",
              counts + " None is in the last " + Units.duration(settings.get(Keys.WINDOW)) + ".",
              "Check the user filters, that this is the active NameNode's log, and that \"open\" is not in dfs.namenode.audit.log.debug.cmdlist."));
    } else if (lines.malformed() > lines.read() / 100) {
      findings.add(
          Finding.warning(
              "audit-log",
              Units.format(
                  "%s %s could not be read, the first at %s.",
                  counts,
                  Units.count(lines.malformed(), "line"),
                  String.valueOf(lines.firstMalformed())),
              "If those are audit lines, see docs/logs.md for the forms that are read."));
    } else {
      findings.add(Finding.ok("audit-log", counts));
    }
    LogState state = logs.state(context.now());
    findings.add(
        attempt(
            "log-age",
            Level.PROBLEM,
            () -> {
              state.checkCurrent(context.now(), settings.get(Keys.MAX_LOG_AGE));
              return "The log ends at " + Units.time(requireNonNull(state.newestEvent())) + ".";
            }));
    findings.add(renames.finding(settings.get(Keys.MAX_STREAM_AGE), context.now()));
    return Optional.of(demand);
  }

  private void examineCluster(NameNodeClient nameNode, Optional<Demand> demand) throws IOException {
    Rounds rounds = Rounds.on(nameNode, CounterSource.NONE, context);
    findings.add(Finding.ok("privileges", "This user is the superuser of " + nameNode.uri() + "."));
    Finding version =
        attempt(
            "version",
            Level.PROBLEM,
            () -> "The NameNode runs Hadoop " + nameNode.checkVersion() + ".");
    findings.add(version);
    if (version.level() == Level.OK) {
      findings.add(
          attempt(
              "cluster-state",
              Level.WARNING,
              () -> {
                rounds.runner().checkMayRun(Trigger.RUN);
                return "Moves may start now.";
              }));
    }
    CopyChecks copies = new CopyChecks(nameNode, nameNode.nodes(), settings);
    findings.add(copies.freeSpace());
    findings.add(copies.bandwidth());
    examineCounters(nameNode, demand);
    findings.addAll(new ClientChecks(conf, settings).run());
    findings.addAll(new PolicyChecks(nameNode, settings, context.clock()).run());
    Cluster cluster =
        demand.isPresent()
            ? rounds.survey().layoutOf(demand.get())
            : Cluster.of(nameNode.blockPool(), nameNode.nodes().nodes(), List.of());
    findings.add(
        new RoomCheck(cluster, Limits.from(settings).withoutBudget())
            .run(nameNode.enabledEcPolicies()));
    RackLossCheck racks = new RackLossCheck(cluster);
    fragile = racks.fragileGroups();
    findings.add(
        demand.isPresent()
            ? racks.judge(fragile)
            : Finding.warning(
                "rack-loss",
                "Not checked, since no file is known to have been read.",
                "Mend the audit log first."));
  }

  private void examineCounters(NameNodeClient nameNode, Optional<Demand> demand)
      throws IOException {
    List<Finding> found =
        new CounterChecks(nameNode, context)
            .run(
                demand
                    .map(
                        each ->
                            1000.0
                                * (double) each.ofEveryone().reads()
                                / (double) each.window().length().toMillis())
                    .orElse(0.0));
    findings.addAll(found);
    if (found.stream().anyMatch(finding -> finding.check().equals(CounterChecks.STREAMS))) {
      findings.replaceAll(
          finding ->
              finding.check().equals("audit-log")
                      && String.valueOf(finding.fix()).contains("debug.cmdlist")
                  ? Finding.warning(
                      "audit-log",
                      finding.detail(),
                      "That is to be expected where streams stay open.")
                  : finding);
    }
  }

  private interface Check {
    String run() throws IOException;
  }

  private static Finding attempt(String name, Level ifItFails, Check check) {
    try {
      return Finding.ok(name, check.run());
    } catch (IOException | LbmException e) {
      return Finding.of(name, ifItFails, LbmException.from(e));
    }
  }
}
