package io.hdfslbm.journal;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Resources;
import io.hdfslbm.testing.FakeRounds;
import java.io.IOException;
import java.time.Duration;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

/** The files that are kept beside the journal's own. */
class StoredRoundsTest extends FakeRounds {
  @Test
  void aVerdictOfVersionOneStandsThoughItHasNoWaits() throws IOException {
    runner().apply(plan(1), false);
    runner().apply(plan(2), false);
    state.replace("journal/00000001.verdict.json", out -> out.write(fixture("verdict-1.json")));

    RoundSummary round = journal().summaries().get(0);

    assertThat(round.verdict()).isEqualTo(Verdict.HELPED);
    assertThat(round.measured().after()).isEqualTo(new MeasuredGain.Level(53, 1060, 2.1, 4.2));
    assertThat(round.waited()).isEmpty();
  }

  @Test
  void aSummaryOfVersionOneHoldsUntilItsRoundsFileChanges() throws IOException {
    state.touch("journal/00000001.jsonl");
    state.replace(
        Summaries.NAME,
        out -> {
          try (GZIPOutputStream zipped = new GZIPOutputStream(out)) {
            zipped.write(fixture("summaries-1.json"));
          }
        });

    assertThat(journal().summaries())
        .singleElement()
        .satisfies(
            round -> {
              assertThat(round.count(MoveResult.Status.DONE)).isEqualTo(1190);
              assertThat(round.waited()).contains(new Waited(66, 6));
            });
    clock.advance(Duration.ofSeconds(1));
    state.touch("journal/00000001.jsonl");
    assertThat(journal().summaries()).isEmpty();
  }

  private static byte[] fixture(String name) throws IOException {
    return Resources.toByteArray(Resources.getResource("formats/" + name));
  }
}
