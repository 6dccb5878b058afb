package io.hdfslbm.cli;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Throwables;
import io.hdfslbm.ExitCode;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Reason;
import io.hdfslbm.Stop;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Periods;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Setting;
import io.hdfslbm.config.Settings;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.io.Printable;
import io.hdfslbm.journal.PlanResult;
import io.hdfslbm.report.Report;
import io.hdfslbm.rule.ChosenNodes;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Clock;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.hadoop.conf.Configuration;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What all commands share: Hadoop's options, settings, output formats and error reporting. */
abstract class LbmCommand implements Callable<Integer> {
  enum Format {
    TEXT,
    JSON,
    CSV
  }

  @Spec private @Nullable CommandSpec spec;

  @Mixin private HadoopOptions hadoop = new HadoopOptions();

  @Option(
      names = "--format",
      order = 910,
      paramLabel = "text|json",
      description = "How to print the result; simulate also has csv. Default: text.")
  private Format format = Format.TEXT;

  @Option(
      names = "--verbose",
      order = 911,
      description = "Show Hadoop's log, the stack trace of an error, and a plan's bounds.")
  private boolean verbose;

  @Option(
      names = {"-h", "--help"},
      order = 912,
      usageHelp = true,
      description = "Show this help.")
  @SuppressWarnings("UnusedVariable") // picocli acts on it.
  private boolean help;

  private Stop stop = new Stop();
  private Periods periods = Periods.USUAL;

  private final List<List<Setting<?>>> settingGroups;

  /** Takes the groups of settings that this command offers as flags. */
  LbmCommand(List<List<Setting<?>>> settingGroups) {
    this.settingGroups = settingGroups;
  }

  final boolean isVerbose() {
    return verbose;
  }

  /** Whether one of this command's settings is on the command line, and not just configured. */
  final boolean hasFlag(Setting<?> setting) {
    return !spec().findOption(setting.flag()).originalStringValues().isEmpty();
  }

  boolean hasCsv() {
    return false;
  }

  /** Does the work and calls {@link #print}. Fails with an {@link LbmException}. */
  abstract void execute(Invocation invocation) throws IOException;

  @Override
  public final Integer call() {
    PrintWriter err = spec().commandLine().getErr();
    try {
      if (verbose) {
        Logger.getRootLogger().setLevel(Level.INFO);
      }
      if (format == Format.CSV && !hasCsv()) {
        throw LbmException.badInput("This command has no CSV form.", "Give --format text or json.");
      }
      execute(invocation(err));
      return ExitCode.OK.number();
    } catch (OutOfMemoryError e) {
      return fail(
          new LbmException(
                  Reason.UNEXPECTED,
                  "Out of memory.",
                  "Give it less input, or give Java more, as in HDFS_LBM_OPTS=-Xmx8g.")
              .causedBy(e),
          err);
    } catch (IOException | RuntimeException | LinkageError e) {
      return fail(LbmException.from(e), err);
    }
  }

  final void print(Report report) throws IOException {
    PrintWriter out = spec().commandLine().getOut();
    if (format == Format.JSON) {
      JsonOutput.write(out, report.toJson());
    } else if (format == Format.CSV) {
      report.printCsv(out);
    } else {
      report.printText(Printable.writer(out));
    }
    if (out.checkError()) {
      throw new LbmException(
          Reason.UNEXPECTED,
          "The result could not be written to standard output.",
          "Check that the disk is not full, and that the reader of the pipe is still there.");
    }
  }

  /** Prints the outcomes in any case, and then fails if they call for it. */
  final void printAndJudge(Report report, PlanResult outcomes) throws IOException {
    print(report);
    Optional<LbmException> failure = outcomes.failure();
    if (failure.isPresent()) {
      throw failure.get();
    }
  }

  /** Adds the flags of its settings. */
  final void prepare(Stop newStop, Periods newPeriods) {
    stop = newStop;
    periods = newPeriods;
    UsageMessageSpec usage = spec().usageMessage().sortOptions(false).abbreviateSynopsis(true);
    usage.sectionMap().put(UsageMessageSpec.SECTION_KEY_OPTION_LIST_HEADING, help -> "");
    usage.sectionMap().put(UsageMessageSpec.SECTION_KEY_OPTION_LIST, new OptionSections());
    int order = OptionSections.FIRST_SETTING;
    for (Setting<?> setting : settings()) {
      Object usualValue = setting.parser().apply(setting.defaultValue());
      String usual =
          setting.defaultValue().isEmpty() ? "" : " Default: " + setting.defaultValue() + ".";
      spec()
          .addOption(
              OptionSpec.builder(setting.flag())
                  .type(usualValue instanceof List ? String[].class : String.class)
                  .arity(
                      usualValue instanceof Boolean
                          ? "0..1"
                          : setting.equals(Keys.CLIENT_TRACE) ? "1..*" : "1")
                  .fallbackValue("true")
                  .paramLabel(setting.kind())
                  .description(setting.meaning().replace("%", "%%") + usual)
                  .order(order++)
                  .build());
    }
  }

  /** A flag beats {@code -D}, which beats the configuration files. */
  private Invocation invocation(PrintWriter err) {
    Configuration conf = hadoop.configuration();

    Map<String, String> values = new HashMap<>();
    conf.getPropsWithPrefix(Setting.KEY_PREFIX)
        .forEach((name, value) -> values.put(Setting.KEY_PREFIX + name, value));
    for (Setting<?> setting : settings()) {
      List<String> given = spec().findOption(setting.flag()).originalStringValues();
      // An unset shell variable must not turn "only these" into "all".
      if (setting.name().startsWith("include") && given.stream().anyMatch(String::isBlank)) {
        throw LbmException.badInput(
            setting.flag() + " is empty.", "Name something to include, or leave the option out.");
      }
      if (!given.isEmpty()) {
        values.put(setting.key(), String.join(",", given));
      }
    }
    if (!settings().contains(Keys.CLIENT_TRACE)) {
      values.remove(Keys.CLIENT_TRACE.key());
    }
    // The commands that only look measure live, unless that is off.
    if (!settings().contains(Keys.DATANODE_METRICS)) {
      values.computeIfPresent(
          Keys.DATANODE_METRICS.key(), (key, value) -> value.strip().equals("off") ? value : null);
    }
    Settings settings = new Settings(values);
    if (settingGroups.contains(Keys.OF_NODES)) {
      settings = ChosenNodes.withPipesRead(settings);
    }
    Clock clock = Clock.system(ZoneId.systemDefault());
    Progress progress = new ConsoleProgress(err::println, clock);
    settings
        .unknownKeys()
        .forEach(key -> progress.warn(key + " is not a setting; lbm-default.xml lists them."));
    return new Invocation(conf, RunContext.of(settings, clock, progress, stop).with(periods));
  }

  private int fail(LbmException failure, PrintWriter err) {
    err.println(Printable.of(failure.problem()));
    err.println(Printable.of(failure.remedy()));
    if (verbose) {
      Throwables.getStackTraceAsString(failure)
          .lines()
          .forEach(line -> err.println(Printable.of(line.replace("\t", "  "))));
    }
    return failure.reason().exitCode().number();
  }

  private List<Setting<?>> settings() {
    return settingGroups.stream().flatMap(List::stream).toList();
  }

  private CommandSpec spec() {
    return requireNonNull(spec);
  }
}
