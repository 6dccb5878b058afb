package io.hdfslbm.report.html;

import io.hdfslbm.config.Keys;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.RoundSummary;
import io.hdfslbm.testing.FakeRounds;
import io.hdfslbm.testing.FakeTraffic;
import java.io.IOException;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** A journal on fakes, and its page. */
abstract class JournalPages extends FakeRounds {
  /** One round that helps, and then two that move nothing. */
  void runMeasuredRounds() throws IOException {
    FakeTraffic traffic = new FakeTraffic(cluster, clock, new Random(1));
    counters = traffic.counters(state, context());
    set(Keys.CLIENTS_REFRESH, "1s");
    traffic.missMillis = node -> 45;

    IntStream.range(0, 4)
        .forEach(file -> traffic.add("/f" + file, FakeTraffic.Habit.OPENS, false, at -> 5));
    for (int round = 0; round < 3; round++) {
      clock.advance(Duration.ofMinutes(2));
      runner().run(() -> traffic.demand(false));
      set(Keys.MAX_MOVES, 0);
    }
  }

  static String pageOf(List<RoundRecord> rounds) throws IOException {
    StringWriter text = new StringWriter();
    new HtmlPage("journal")
        .journal(rounds.stream().map(RoundSummary::of).toList())
        .rounds(rounds.stream().map(RoundSummary::of).toList())
        .writeTo(text);
    return text.toString();
  }
}
