package io.hdfslbm.cli;

import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.demo.Demo;
import io.hdfslbm.demo.DemoReport;
import io.hdfslbm.io.SafeFile;
import io.hdfslbm.report.BriefReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description = {
      "Show the whole job on an embedded cluster, in under three minutes.",
      "Measures read latency before, during and after one round, and verifies the data. It binds to loopback and touches no other cluster."
    })
final class DemoCommand extends LbmCommand {
  @Option(
      names = "--load",
      order = 1,
      paramLabel = "PERCENT",
      converter = Share.InPercent.class,
      description = "How busy the busiest disk is at the start, as 70%% or 70. Default: 90%%.")
  private double load = 0.9;

  @Option(
      names = "--seconds",
      order = 2,
      paramLabel = "N",
      description = "How long the measurements before and after the round last. Default: 30.")
  private int seconds = 30;

  @Option(
      names = "--seed",
      order = 3,
      paramLabel = "N",
      description = "Seeds the files and the reads. HDFS adds chance of its own. Default: 1.")
  private long seed = 1;

  @Option(
      names = "--out",
      order = 4,
      paramLabel = "FILE",
      description =
          "Where to leave the HTML report. Default: hdfs-lbm-demo.html, here or else in the folder for temporary files.")
  private @Nullable Path out;

  DemoCommand() {
    super(List.of());
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    if (!(load >= 0.1 && load <= 1.5) || seconds < 5 || seconds > 300) {
      throw LbmException.badInput(
          Units.format("The demo cannot run at %.3g%% load for %d seconds.", 100 * load, seconds),
          "Give --load from 10% to 150%, and --seconds from 5 to 300.");
    }
    Path page =
        out != null
            ? out
            : Path.of(
                Files.isWritable(Path.of(".")) ? "" : System.getProperty("java.io.tmpdir"),
                "hdfs-lbm-demo.html");
    OutputFile.check(page, null);
    DemoReport report =
        new Demo(
                load,
                Duration.ofSeconds(seconds),
                new Random(seed),
                invocation.context().clock(),
                invocation.progress())
            .run();
    SafeFile.save(page, report.page()::writeTo);
    printAndJudge(report.and(BriefReport.ofPage(page)), report.round().outcomes());
  }
}
