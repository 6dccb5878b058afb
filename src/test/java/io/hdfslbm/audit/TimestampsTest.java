package io.hdfslbm.audit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.hdfslbm.audit.parse.AuditEvent;
import io.hdfslbm.audit.parse.LogClock;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The same moment, in every usual spelling. */
class TimestampsTest extends OneLog {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "2026-03-14T15:09:26,535|535",
        "2026-03-14 15:09:26|0",
        "2026-03-14 15:09:26.535897|535",
        "2026-03-14T15:09:26.535Z|535",
        "2026-03-14T20:39:26,535+05:30|535",
        "2026-03-14 08:09:26,535 -0700|535",
        "[2026-03-14 15:09:26,535]|535",
        "INFO [IPC Server handler 3 on 8020] 2026-03-14 15:09:26,535|535",
        "2026/03/14 15:09:26|0",
        "[2026-03-14] [15:09:26,535]|535",
        "2026-03-14 23:09:26,535 GMT+8|535",
        "2026-03-15 00:09:26,535 Asia/Tokyo|535",
        "2026-03-14 03:09:26,535 pm|535",
        "Mar 14 15:09:26 nn1 [Thread 1234567890]|0",
        "26/03/14 15:09:26|0",
        "14 Mar 2026 15:09:26,535|535",
        "14/Mar/2026:17:09:26 +0200|0",
        "Mar 14, 2026 3:09:26 PM|0",
        "Sat Mar 14 15:09:26 UTC 2026|0",
        "14.03.2026 15:09:26|0",
        "14/03/2026 15:09:26|0",
        "03/14/2026 15:09:26|0",
        "20260314T150926,535|535",
        "20260314150926535|535",
        "1773500966535|535",
        "1773500966|0",
        "Mar 14 15:09:26 nn1 hdfs[1234]:|0",
        "15:09:26,535|535"
      })
  void readsEveryUsualStamp(String stamp, int millis) throws IOException {
    read(stamp + LOGGER + message("open", "/a", null));

    assertThat(events).extracting(AuditEvent::epochMillis).containsExactly(MILLIS - 535 + millis);
  }

  @ParameterizedTest
  @CsvSource({
    "14 Mär 2026,2026-03-14",
    "14 Okt 2025,2025-10-14",
    "14 févr. 2026,2026-02-14",
    "14 juil. 2025,2025-07-14",
    "14 ago 2025,2025-08-14",
    "14 mrt 2026,2026-03-14",
    "Dez 14,2025-12-14",
    "янв 14,2026-01-14"
  })
  void readsAMonthInTheHostsLanguage(String date, String day) throws IOException {
    read(date + " 15:09:26" + LOGGER + message("open", "/a", null));

    assertThat(Instant.ofEpochMilli(events.get(0).epochMillis())).isEqualTo(day + "T15:09:26Z");
  }

  @Test
  void aStampThatNamesItsZoneIgnoresTheSetting() throws IOException {
    clock = new LogClock(ZoneId.of("Asia/Tokyo"), "auto");
    read(
        Stream.of("Z", " UTC", "+00:00")
            .map(zone -> STAMP + zone + LOGGER + message("open", "/a", null))
            .collect(Collectors.joining("\n")));

    assertThat(events).extracting(AuditEvent::epochMillis).containsExactly(MILLIS, MILLIS, MILLIS);
  }

  @Test
  void aStampWithoutAYearOrADayIsNotInTheFuture() throws IOException {
    read("Dec 31 23:00:00 nn1 " + message("open", "/a", null));
    read("23:59:59 " + message("open", "/a", null) + "\n00:00:01 " + message("open", "/a", null));

    assertThat(events)
        .extracting(event -> Instant.ofEpochMilli(event.epochMillis()).toString())
        .containsExactly("2025-12-31T23:00:00Z", "2026-03-13T23:59:59Z", "2026-03-14T00:00:01Z");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "05 jui 2026 10:00:00",
        "I0305 10:00:00.123",
        "03-05 10:00:00",
        "2026年03月05日 10:00:00"
      })
  void aDateThatItCannotReadIsNotGuessed(String stamp) {
    assertThatThrownBy(() -> read(stamp + LOGGER + message("open", "/a", null)))
        .hasMessageContaining("without a timestamp");
  }

  @Test
  void asksWhichWayRoundADateIs() throws IOException {
    String log = "02/03/2026 00:00:00 " + message("open", "/a", null);
    assertThatThrownBy(() -> read(log))
        .hasMessageContainingAll("log:1", "02/03/2026", "--log-date-order");

    clock = new LogClock(ZoneOffset.UTC, "dmy");
    read(log);
    assertThat(Instant.ofEpochMilli(events.get(0).epochMillis())).isEqualTo("2026-03-02T00:00:00Z");
  }
}
