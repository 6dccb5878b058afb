package io.hdfslbm.move;

import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.Trigger;
import io.hdfslbm.state.CoolDown;
import io.hdfslbm.state.StateStore;

/** A nameservice, and what hdfs-lbm keeps in it. Only a {@link LockedRound} may move its blocks. */
public record ManagedCluster(
    Nameservice nameservice,
    StateStore state,
    Journal journal,
    RestartBrake restarts,
    RunContext context) {
  public ManagedCluster(Nameservice nameservice, StateStore state, RunContext context) {
    this(
        nameservice,
        state,
        new Journal(state, context),
        new RestartBrake(nameservice, context),
        context);
  }

  public CoolDown coolDown() {
    return new CoolDown(state, context.get(Settings.COOL_DOWN), context.clock());
  }

  public MovePreconditions preconditions(Trigger trigger, boolean heedsPause) {
    return new MovePreconditions(this, trigger, heedsPause);
  }
}
