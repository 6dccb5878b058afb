package io.hdfslbm.report.html;

import static org.assertj.core.api.Assertions.assertThat;

import io.hdfslbm.journal.Busiest;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.Verdict;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;

class JournalSectionTest extends JournalPages {
  @Test
  void leadsWithWhatWasMeasuredAndMarksEachRoundThatMoved() throws IOException {
    runMeasuredRounds();

    String page = pageOf(journal().all());

    assertThat(page)
        .containsSubsequence(
            "1 round moved blocks: 1 helped and 0 hurt",
            "from 8.00 to 2.",
            "<b>3</b>blocks moved",
            "<b>3.0 MiB</b>copied",
            "<svg",
            "DataNode, measured",
            "DataNode, as plans saw it",
            ">measured hottest/mean",
            ">predicted gain")
        .doesNotContain("NaN", "disk, as");
    assertThat(journal().round(1).intent().busiest()).isEqualTo(new Busiest(8, 0));
    assertThat(page.split("class=\"mark\"", -1)).as("the round and its key").hasSize(3);
  }

  @Test
  void roundsThatShareAMeasurementDrawItOnce() throws IOException {
    runner().apply(plan(1), false);
    clock.advance(Duration.ofSeconds(20));
    runner().apply(plan(2), false);
    MeasuredGain shared =
        new MeasuredGain(
            new MeasuredGain.Level(60, 900, 4, 1),
            new MeasuredGain.Level(60, 900, 2, 1),
            Verdict.HELPED,
            "");

    assertThat(
            pageOf(journal().all().stream().map(round -> round.with(shared)).toList())
                .split("<circle", -1))
        .hasSize(3);
  }

  @Test
  void saysSoIfNothingWasMovedOrMeasured() throws IOException {
    assertThat(pageOf(List.of())).contains("No block has been moved yet.");

    runner().apply(plan(1), false);

    assertThat(pageOf(journal().all()))
        .contains("not enough for any verdict", "<b>1</b>without a verdict")
        .doesNotContain("<svg", "undo");

    clock.advance(Duration.ofHours(1));
    runner().undo(OptionalLong.of(1));

    assertThat(pageOf(journal().all())).contains("2 rounds moved blocks (1 of them to undo");
  }
}
