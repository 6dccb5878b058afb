package io.hdfslbm.move;

import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.state.StateStore.Lease;
import java.io.IOException;
import java.util.List;

/**
 * What a round has while it holds the lock.
 *
 * @param history the whole journal, with the moves that earlier rounds left open settled as far as
 *     they can be
 */
public record LockedRound(
    ManagedCluster cluster,
    MovePreconditions preconditions,
    Lease lock,
    List<RoundRecord> history) {
  /** Settles the journal first. After a crash that can take half a minute. */
  public static LockedRound begin(
      ManagedCluster cluster, MovePreconditions preconditions, Lease lock) throws IOException {
    return new LockedRound(
        cluster,
        preconditions,
        lock,
        new JournalRecovery(cluster.nameservice(), cluster.journal(), cluster.context())
            .settle(lock));
  }

  /** Writes down more about an earlier round. */
  public LockedRound rewrite(RoundRecord changed) throws IOException {
    journal().rewrite(changed, lock);
    return new LockedRound(cluster, preconditions, lock, changed.replacingItsOwn(history));
  }

  /** With the moves that it has made itself in its history. */
  public LockedRound afterItsMoves() throws IOException {
    return new LockedRound(cluster, preconditions, lock, journal().all());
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
