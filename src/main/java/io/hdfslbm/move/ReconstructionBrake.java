package io.hdfslbm.move;

import io.hdfslbm.LbmException;
import io.hdfslbm.Reason;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.Redundancy;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import java.io.IOException;
import java.util.OptionalInt;

/**
 * Reconstruction needs the disks more than moves do. A group that lacks a block never moves anyway.
 */
final class ReconstructionBrake {
  private static final double MOST_SHARE = 0.05;
  private static final int ALWAYS_ALLOWED = 100;

  private ReconstructionBrake() {}

  static void check(Nameservice nameservice, Settings settings) throws IOException {
    OptionalInt most = settings.get(Keys.MAX_LOW_REDUNDANCY);
    if (most.isPresent()) {
      checkAtMost(nameservice.lowRedundancyBlocks(), most.getAsInt());
      return;
    }
    Redundancy blocks = nameservice.redundancy();
    if (blocks.surelyEndangered() > 0 || blocks.endangered() > blocks.draining()) {
      throw held(
          "The NameNode has "
              + Units.count(blocks.endangered(), "block")
              + " to reconstruct that one more failure would lose.");
    }
    checkAtMost(
        blocks.low() - blocks.draining(),
        Math.max(ALWAYS_ALLOWED, (long) (MOST_SHARE * (double) blocks.stored())));
  }

  private static void checkAtMost(long waiting, long most) {
    if (waiting > most) {
      throw held(
          Units.format(
              "The NameNode has %s to reconstruct, more than the %,d of %s.",
              Units.count(waiting, "block"), most, Keys.MAX_LOW_REDUNDANCY));
    }
  }

  private static LbmException held(String problem) {
    return new LbmException(
        Reason.RECONSTRUCTION,
        problem,
        "Reconstruction needs the disks more. Wait for it. If \"hdfs fsck /\" shows blocks that can never be mended, set "
            + Keys.MAX_LOW_REDUNDANCY.flag()
            + " above their number.");
  }
}
