package io.hdfslbm.move;

import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import io.hdfslbm.config.Settings;
import io.hdfslbm.hdfs.NameNode;
import java.time.Clock;

/** What the work on one nameservice is done with. */
public record Job(
    NameNode nameNode,
    Journal journal,
    Settings settings,
    Clock clock,
    Progress progress,
    Stop stop) {
  public Job(NameNode nameNode, Settings settings, Clock clock, Progress progress, Stop stop) {
    this(
        nameNode,
        new Journal(nameNode.state(), Hindsight.memory(settings), clock, progress),
        settings,
        clock,
        progress,
        stop);
  }
}
