package io.hdfslbm.journal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.hdfslbm.cluster.PastMove;
import io.hdfslbm.config.Settings;
import io.hdfslbm.plan.PlannedMove;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class JournalFileTest {
  @Test
  void readsVersion1WithTheLastWordOnEachMove() throws IOException {
    RoundRecord round = read(fixture()).orElseThrow();

    assertThat(round.number()).isEqualTo(7);
    assertThat(round.intent())
        .isEqualTo(
            new RoundRecord.Intent(
                Trigger.DAEMON,
                "process 42 on gw1",
                0,
                3,
                9,
                "the budget of moves is spent",
                false,
                false,
                List.of(),
                null,
                ""));
    assertThat(round.entries())
        .extracting(entry -> entry.outcome().status().toString(), entry -> entry.outcome().pinned())
        .containsExactly(tuple("done", false), tuple("failed", true), tuple("unconfirmed", false));
    assertThat(round.effectiveMoves())
        .containsExactly(
            new PlannedMove("/a", 16390, -9223372036854775792L, 0, "dn0", null, "dn7", 1048576, 2));
    assertThat(round.review()).isEqualTo(new GainReview(120, Duration.ofMinutes(58), 8, 6.5, null));
    ByteArrayOutputStream again = new ByteArrayOutputStream();
    JournalFile.write(again, round);
    assertThat(read(again.toString(UTF_8))).contains(round);
  }

  @Test
  void theMovesOfAReleasedJournalCountForOpenStreams() throws IOException {
    assertThat(
            MoveHistory.pastMoves(
                List.of(read(fixture()).orElseThrow()),
                Settings.defaults(),
                Instant.parse("2026-01-05T00:00:00Z")))
        .extracting(PastMove::group, PastMove::from, PastMove::done)
        .containsExactly(
            tuple(-9223372036854775792L, "dn0", true), tuple(-9223372036854775760L, "dn0", false));
  }

  @ParameterizedTest
  @EnumSource
  void keepsEveryKindOfOutcomeAndWhenItWasSettled(MoveResult.Kind kind) throws IOException {
    RoundRecord old = read(fixture()).orElseThrow();
    RoundRecord.Entry entry =
        new RoundRecord.Entry(
            0,
            new MoveResult(old.effectiveMoves().get(0), kind, "why"),
            old.start(),
            old.start().plusSeconds(9),
            List.of(2, 2, 1));
    ByteArrayOutputStream out = new ByteArrayOutputStream();

    JournalFile.write(
        out, new RoundRecord(7, old.start(), old.intent(), List.of(entry), null, null, null));

    assertThat(read(out.toString(UTF_8)).orElseThrow().entries()).containsExactly(entry);
  }

  @Test
  void aCrashAtAnyByteLeavesTheWholeLinesBeforeIt() throws IOException {
    String whole = fixture();
    for (int end = 0; end <= whole.length(); end++) {
      String cut = whole.substring(0, end);
      assertThat(read(cut)).isEqualTo(read(cut.substring(0, cut.lastIndexOf('\n') + 1)));
      assertThat(read(cut).isPresent()).isEqualTo(cut.contains("\n"));
    }
  }

  @Test
  void refusesANewerOrDamagedJournal() {
    assertThatThrownBy(() -> read(fixture().replace("\"version\":1", "\"version\":2")))
        .hasMessageContaining("newer");
    assertThatThrownBy(() -> read(fixture().replace("\"done\"", "\"dine\"")))
        .hasMessageContainingAll("status", "must be one of");
  }

  private String fixture() throws IOException {
    try (InputStream in = getClass().getResourceAsStream("/formats/journal-1.jsonl")) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static Optional<RoundRecord> read(String text) throws IOException {
    return JournalFile.read("journal", new ByteArrayInputStream(text.getBytes(UTF_8)));
  }
}
