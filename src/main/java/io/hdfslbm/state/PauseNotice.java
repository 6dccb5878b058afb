package io.hdfslbm.state;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Who paused moves, when and why.
 *
 * @param fault what went wrong and the way out, on two lines, if hdfs-lbm paused itself
 */
public record PauseNotice(Instant since, String note, Optional<String> fault) {

  public LbmException asHold() {
    return fault.isPresent()
        ? new LbmException(
            Reason.HALTED,
            "Moves were halted at "
                + Units.time(since)
                + ". "
                + fault.get().lines().findFirst().orElse(""),
            fault.get().lines().skip(1).collect(Collectors.joining(" ")))
        : new LbmException(
            Reason.PAUSED,
            "Moves were paused at " + Units.time(since) + " " + note + ".",
            "\"hdfs-lbm resume\" lets them go on. To apply one plan during the pause, give --while-paused.");
  }
}
