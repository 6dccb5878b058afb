package io.hdfslbm.report.html;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Streams;
import io.hdfslbm.journal.Busiest;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.journal.Waited;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;

class JournalSectionTest extends JournalPages {
  @Test
  void leadsWithWhatWasMeasuredAndMarksEachRoundThatMoved() throws IOException {
    runMeasuredRounds();

    String page = pageOf(journal().current());

    assertThat(page)
        .containsSubsequence(
            "1 round moved blocks: 1 helped and 0 hurt",
            "reads waited",
            "where they would have waited",
            "<b>3</b>blocks moved",
            "<b>3.0 MiB</b>copied",
            "<svg",
            "with the round",
            "without it",
            ">wait without",
            ">predicted gain")
        .doesNotContain("NaN");
    assertThat(journal().round(1).intent().busiest()).isEqualTo(new Busiest(8, 0));
    assertThat(page.split("class=\"mark\"", -1)).as("the round and its key").hasSize(3);
  }

  @Test
  void theHeadlineIsTheMeanOfThePointsInTheChart() throws IOException {
    runner().apply(plan(1), false);
    runner().apply(plan(2), false);
    runner().apply(plan(3), false);
    MeasuredGain.Level level = new MeasuredGain.Level(60, 900, 4, 1);
    // The last is as an earlier release stored it.
    List<Waited> waits = Arrays.asList(new Waited(100, 10), new Waited(300, 30), null);

    String page =
        pageOf(
            Streams.zip(
                    journal().current().stream(),
                    waits.stream(),
                    (round, waited) ->
                        round.with(new MeasuredGain(level, level, Verdict.HELPED, "", waited)))
                .toList());

    assertThat(page)
        .contains("3 helped", "waited 20 ms where they would have waited 200 ms", ">300</text>");
    assertThat(page.split("<circle", -1)).hasSize(1 + 2 * 2);
  }

  @Test
  void saysSoIfNothingWasMovedOrMeasured() throws IOException {
    assertThat(pageOf(List.of())).contains("No block has been moved yet.");

    runner().apply(plan(1), false);

    assertThat(pageOf(journal().current()))
        .contains("for any verdict", "<b>1</b>without a verdict")
        .doesNotContain("<svg", "undo");

    clock.advance(Duration.ofHours(1));
    runner().undo(OptionalLong.of(1));

    assertThat(pageOf(journal().current())).contains("2 rounds moved blocks (1 of them to undo");
  }
}
