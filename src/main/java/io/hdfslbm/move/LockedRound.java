package io.hdfslbm.move;

import io.hdfslbm.cluster.Renames;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.state.StateStore.Lease;
import java.io.IOException;
import java.util.List;
import java.util.function.Supplier;

/**
 * What a round has while it holds the lock.
 *
 * @param history the journal's current rounds, with the moves that earlier rounds left open settled
 *     as far as they can be
 * @param renames what the logs show by the time that a move starts
 */
public record LockedRound(
    ManagedCluster cluster,
    MovePreconditions preconditions,
    Lease lock,
    List<RoundRecord> history,
    Supplier<Renames> renames) {
  /** Settles the journal first. After a crash that can take half a minute. */
  public static LockedRound begin(
      ManagedCluster cluster, MovePreconditions preconditions, Lease lock) throws IOException {
    List<RoundRecord> settled =
        new JournalRecovery(cluster.nameservice(), cluster.journal(), cluster.context())
            .settle(lock);
    return new LockedRound(cluster, preconditions, lock, settled, () -> Renames.NONE);
  }

  public LockedRound following(Supplier<Renames> latest) {
    return new LockedRound(cluster, preconditions, lock, history, latest);
  }

  /** Writes down more about an earlier round. */
  public LockedRound rewrite(RoundRecord changed) throws IOException {
    journal().rewrite(changed, lock);
    return new LockedRound(cluster, preconditions, lock, changed.replacingItsOwn(history), renames);
  }

  /** With the moves that it has made itself in its history. */
  public LockedRound afterItsMoves() throws IOException {
    return new LockedRound(cluster, preconditions, lock, journal().current(), renames);
  }

  Nameservice nameservice() {
    return cluster.nameservice();
  }

  Journal journal() {
    return cluster.journal();
  }

  RunContext context() {
    return cluster.context();
  }
}
