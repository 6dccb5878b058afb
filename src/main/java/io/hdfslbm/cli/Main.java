package io.hdfslbm.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Strings;
import io.hdfslbm.ExitCode;
import io.hdfslbm.Stop;
import io.hdfslbm.config.Periods;
import io.hdfslbm.io.Printable;
import io.hdfslbm.profile.Release;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.classification.InterfaceAudience;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.HelpCommand;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code hdfs-lbm} command. */
@Command(
    name = "hdfs-lbm",
    description = "Lowers HDFS read latency by moving hot erasure-coded blocks apart.",
    mixinStandardHelpOptions = true,
    synopsisSubcommandLabel = "COMMAND")
@InterfaceAudience.Public
public final class Main {
  private static final String LOG_CONFIGURATION = "log4j.configuration";

  private static final List<Class<?>> COMMANDS =
      List.of(
          DemoCommand.class,
          MeasureCommand.class,
          DoctorCommand.class,
          TopCommand.class,
          SnapshotCommand.class,
          PlanCommand.class,
          ApplyCommand.class,
          RunCommand.class,
          DaemonCommand.class,
          StatusCommand.class,
          PauseCommand.class,
          ResumeCommand.class,
          UndoCommand.class,
          ExplainCommand.class,
          ReportCommand.class,
          SimulateCommand.class,
          CompletionCommand.class,
          HelpCommand.class);

  private Main() {}

  public static void main(String[] args) {
    // HADOOP_CONF_DIR's log4j.properties is meant for Hadoop's daemons and would log far too much.
    if (System.getProperty(LOG_CONFIGURATION) == null) {
      System.setProperty(LOG_CONFIGURATION, "lbm-log4j.properties");
    }
    // Under cron the default charset is ASCII, which would turn paths into question marks.
    Writer out = new OutputStreamWriter(new FileOutputStream(FileDescriptor.out), UTF_8);
    Writer err = new OutputStreamWriter(new FileOutputStream(FileDescriptor.err), UTF_8);
    Signals.runAndExit(
        stop -> run(new PrintWriter(out), new PrintWriter(err, true), stop, args),
        args.length > 0 && args[0].equals("daemon"));
  }

  /** Runs one command and returns its exit code. */
  public static int run(PrintWriter out, PrintWriter err, String... args) {
    return run(out, err, new Stop(), args);
  }

  /** The same, for a caller that may want to stop it. */
  public static int run(PrintWriter out, PrintWriter err, Stop stop, String... args) {
    return run(out, err, stop, Periods.USUAL, args);
  }

  static int run(PrintWriter out, PrintWriter err, Stop stop, Periods periods, String... args) {
    CommandLine cli = new CommandLine(new Main());
    commandsFor(args).forEach(command -> cli.addSubcommand(command));
    cli.getCommandSpec().version("hdfs-lbm " + Release.VERSION);
    describeExitCodes(cli);
    for (CommandLine subcommand : cli.getSubcommands().values()) {
      if (subcommand.getCommand() instanceof LbmCommand command) {
        command.prepare(stop, periods);
        describeExitCodes(subcommand);
      }
    }
    cli.setOut(out).setErr(err).setExpandAtFiles(false).setCaseInsensitiveEnumValuesAllowed(true);
    cli.setUsageHelpWidth(100).setUsageHelpLongOptionsMaxWidth(26).setSeparator("=");
    cli.setParameterExceptionHandler((failure, ignored) -> badUsage(failure, err));
    try {
      return cli.execute(withBalancerSpellings(args));
    } finally {
      out.flush();
      err.flush();
    }
  }

  /** Describing every command to picocli takes a fifth of a second, so only help pays for that. */
  private static List<Class<?>> commandsFor(String[] args) {
    if (args.length == 1 && args[0].equals("--version")) {
      return List.of();
    }
    return COMMANDS.stream()
        .filter(
            command ->
                LbmCommand.class.isAssignableFrom(command)
                    && args.length > 0
                    && command.getAnnotation(Command.class).name().equals(args[0]))
        .findAny()
        .map(List::<Class<?>>of)
        .orElse(COMMANDS);
  }

  private static void describeExitCodes(CommandLine command) {
    Map<String, String> codes = new LinkedHashMap<>();
    for (ExitCode code : ExitCode.values()) {
      codes.put(" " + code.number(), code.meaning());
    }
    UsageMessageSpec usage = command.getCommandSpec().usageMessage();
    usage
        .exitCodeListHeading("%nExit codes:%n")
        .exitCodeList(codes)
        .optionListHeading("%nOptions:%n")
        .commandListHeading("%nCommands:%n");
  }

  private static int badUsage(ParameterException failure, PrintWriter err) {
    err.println(Printable.of(Strings.nullToEmpty(failure.getMessage())));
    UnmatchedArgumentException.printSuggestions(failure, err);
    err.println(
        "See \"" + failure.getCommandLine().getCommandSpec().qualifiedName() + " --help\".");
    return ExitCode.BAD_INPUT.number();
  }

  /** The Balancer reads {@code -exclude -f FILE}, which no option parser would. */
  private static String[] withBalancerSpellings(String[] args) {
    List<String> spelled = new ArrayList<>();
    for (String arg : args) {
      String previous = spelled.isEmpty() ? "" : spelled.get(spelled.size() - 1);
      if (arg.equals("-f") && previous.matches("--(in|ex)clude")) {
        spelled.set(spelled.size() - 1, previous + "-file");
      } else {
        spelled.add(arg.matches("-((in|ex)clude|threshold)") ? "-" + arg : arg);
      }
    }
    return spelled.toArray(String[]::new);
  }
}
