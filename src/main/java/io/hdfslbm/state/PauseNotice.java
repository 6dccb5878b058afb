package io.hdfslbm.state;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import java.time.Instant;

/** Who paused moves, when and why. */
public record PauseNotice(Instant since, String note) {
  public LbmException asHold() {
    return new LbmException(
        Reason.PAUSED,
        "Moves were paused at " + Units.time(since) + " " + note + ".",
        "\"hdfs-lbm resume\" lets them go on. To apply one plan during the pause, give --while-paused.");
  }
}
