package io.hdfslbm.cli;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Streams;
import io.hdfslbm.LbmException;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.history.QueueHistory;
import io.hdfslbm.history.WaitGrid;
import io.hdfslbm.io.SafeFile;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.report.BriefReport;
import io.hdfslbm.report.html.HtmlPage;
import io.hdfslbm.round.Rounds;
import io.hdfslbm.verdict.VerdictLines;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "report",
    description = {
      "Make one self-contained HTML page of a plan, a simulation or the journal.",
      "A plan's page has the load before and after. The journal's shows where readers waited in the last week, and what the rounds did."
    })
final class ReportCommand extends LbmCommand {
  /** The table lists the rounds with moves, and so many of the latest beside them. */
  private static final int LATEST_ROUNDS = 24;

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description =
          "From \"plan --out\", or the output of run or simulate with --format json. Without it, the journal is read.")
  private @Nullable Path file;

  @Option(
      names = {"--plan", "--simulation"},
      order = 1,
      paramLabel = "FILE",
      description = "The same as FILE.")
  private @Nullable Path namedFile;

  @Option(
      names = "--round",
      order = 2,
      paramLabel = "N",
      description = "Show only this round of the journal.")
  private @Nullable Long round;

  @Option(
      names = "--out",
      order = 0,
      required = true,
      paramLabel = "FILE",
      description = "Where to save the page.")
  private @Nullable Path out;

  ReportCommand() {
    super(List.of(Keys.OF_CONNECTION));
  }

  @Override
  void execute(Invocation invocation) throws IOException {
    if (Stream.of(file, namedFile, round).filter(Objects::nonNull).count() > 1) {
      throw LbmException.badInput(
          "A report shows one thing.", "Give one file, or --round, or neither.");
    }
    Path input = file != null ? file : namedFile;
    Path page = requireNonNull(out);
    OutputFile.check(page, input);
    SafeFile.save(
        page,
        (input != null
                ? HtmlPage.of(input)
                : invocation.withNameNode(
                    nameNode ->
                        invocation.withRounds(nameNode, rounds -> journal(nameNode, rounds))))
            ::writeTo);
    print(BriefReport.ofPage(page));
  }

  private HtmlPage journal(NameNodeClient nameNode, Rounds rounds) throws IOException {
    List<RoundRecord> judged =
        round != null
            ? List.of(rounds.meter().round(round))
            : rounds.meter().lastRounds(LATEST_ROUNDS);
    // The last ones may have figures that the journal has not.
    Map<Long, RoundSummary> byNumber = new TreeMap<>();
    if (round == null) {
      rounds.journal().summaries().forEach(each -> byNumber.put(each.number(), each));
    }
    judged.forEach(each -> byNumber.put(each.number(), RoundSummary.of(each)));
    List<RoundSummary> all = List.copyOf(byNumber.values());
    HtmlPage page =
        new HtmlPage(
            (round != null ? "round " + round : "journal")
                + " of "
                + nameNode.uri().getAuthority());
    if (round == null) {
      Optional<RoundRecord> planned =
          Streams.findLast(judged.stream().filter(each -> !each.intent().waiting().isEmpty()));
      planned.ifPresent(
          last -> page.lead("Round " + last.number() + " found this. " + last.intent().waiting()));
      RunContext context = rounds.cluster().context();
      page.waits(
          WaitGrid.of(
              new QueueHistory(rounds.cluster().state(), context.progress()), context.now()),
          all);
      page.heading("What the rounds did").journal(all);
    }
    VerdictLines.ofLast(all).ifPresent(page::text);
    List<String> reopen = VerdictLines.filesToReopen(judged);
    if (!reopen.isEmpty()) {
      page.table(List.of("files to reopen"), reopen.stream().map(List::<Object>of).toList());
    }
    page.rounds(
        IntStream.range(0, all.size())
            .filter(i -> all.get(i).planned() > 0 || i >= all.size() - LATEST_ROUNDS)
            .mapToObj(all::get)
            .toList());
    Optional<RoundRecord> shown =
        Streams.findLast(
            judged.stream().filter(each -> round != null || !each.entries().isEmpty()));
    if (shown.isPresent()) {
      page.heading("The plan of round " + shown.get().number())
          .round(
              shown.get(),
              rounds.journal().planOf(shown.get().number()),
              nameNode.nodesWithPaths().nodes());
    }
    return page;
  }
}
