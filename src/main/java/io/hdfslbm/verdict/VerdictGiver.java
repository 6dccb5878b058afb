package io.hdfslbm.verdict;

import com.google.common.collect.Iterables;
import io.hdfslbm.Progress;
import io.hdfslbm.journal.MeasuredGain;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.state.StateStore;
import java.io.IOException;

/** Writes a round's verdict down, and halts further moves if it hurt. */
record VerdictGiver(ManagedCluster cluster, Progress progress) {
  private static final int FILES_NAMED = 10;

  /** Only the holder of the lock may. */
  void give(RoundRecord round, MeasuredGain measured, StateStore.Lease lock) throws IOException {
    lock.checkHeld();
    boolean hurt = measured.verdict() == Verdict.HURT;
    // First, so that a crash cannot leave the verdict without its halt. An undo is an admin's own
    // answer to a round, and is bound to bring the old load back.
    if (hurt && round.intent().trigger() != Trigger.UNDO) {
      cluster
          .state()
          .halt(
              "Round " + round.number() + " hurt. " + measured.reason(),
              "Have the readers reopen the files that \"hdfs-lbm status\" lists. An undo would move the blocks again. If --clients-refresh is set, check that every client keeps that promise. Then run \"hdfs-lbm resume\".");
    }
    cluster.journal().giveVerdict(round, measured);
    progress.say(
        "The verdict on round "
            + round.number()
            + " is "
            + measured.verdict()
            + ". "
            + measured.reason()
            + (hurt
                ? " The files to reopen include "
                    + String.join(", ", Iterables.limit(round.movedFiles(), FILES_NAMED))
                    + "."
                : ""));
  }
}
