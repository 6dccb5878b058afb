package io.hdfslbm.daemon;

import io.hdfslbm.hdfs.Kerberos;
import io.hdfslbm.status.DaemonStatus;
import io.hdfslbm.status.StatusBoard;
import java.io.IOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;

/** Posts the status when it has changed, or a heartbeat is due. */
final class StatusHeartbeat implements Runnable {
  private final StatusBoard board;
  private final StatusTracker tracker;
  private List<?> posted = List.of();
  private Instant due = Instant.MIN;

  StatusHeartbeat(StatusBoard board, StatusTracker tracker) {
    this.board = board;
    this.tracker = tracker;
  }

  @Override
  public void run() {
    DaemonStatus status = tracker.status();
    List<?> news =
        Arrays.asList(
            status.role(),
            status.isHealthy(),
            status.hold() == null ? "" : StatusTracker.withoutFigures(status.hold()),
            status.nextRound(),
            status.rounds(),
            status.log().newestEvent() == null);
    if (!news.equals(posted) || !status.updated().isBefore(due)) {
      posted = news;
      due = status.updated().plus(DaemonStatus.HEARTBEAT);
      try {
        // A round can outlast a ticket.
        Kerberos.renew();
        board.post(status);
      } catch (IOException | RuntimeException e) {
        // The main thread meets the same trouble, and says what it is.
        due = status.updated().plusSeconds(10);
      }
    }
  }
}
