package io.hdfslbm.move;

import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.PastMove;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.SeenLayouts;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.plan.Goal;
import io.hdfslbm.state.CoolDown;
import io.hdfslbm.state.StateStore;
import java.io.IOException;
import java.util.List;

/** A nameservice, and what hdfs-lbm keeps in it. Only a {@link LockedRound} may move its blocks. */
public record ManagedCluster(
    Nameservice nameservice,
    StateStore state,
    Journal journal,
    SeenLayouts layouts,
    RestartBrake restarts,
    RunContext context) {
  public static ManagedCluster of(Nameservice nameservice, StateStore state, RunContext context) {
    return new ManagedCluster(
        nameservice,
        state,
        new Journal(state, context),
        new SeenLayouts(state, context),
        new RestartBrake(nameservice, context),
        context);
  }

  /** What other programs have moved, or may have, in files that were just looked up. */
  public List<PastMove> othersMovesIn(List<HdfsFile> files, List<RoundRecord> history)
      throws IOException {
    return files.stream().anyMatch(SeenLayouts::watches)
        ? layouts.othersMovesIn(files, history, nameservice.rivalLastSeen())
        : List.of();
  }

  public CoolDown coolDown() {
    return new CoolDown(state, context.get(Keys.COOL_DOWN), context.clock());
  }

  public MovePreconditions preconditions(Trigger trigger, boolean heedsPause) {
    return new MovePreconditions(this, trigger, heedsPause);
  }

  /**
   * The cool-down keeps plans by load from chasing chance. Waiting readers come first, unless the
   * admin has set it.
   */
  public boolean liftsCoolDown(Goal goal) {
    return goal == Goal.WAITING && !context.settings().isSet(Keys.COOL_DOWN);
  }
}
