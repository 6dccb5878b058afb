package io.hdfslbm.plan;

import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Volume;
import io.hdfslbm.load.FileTotal;
import io.hdfslbm.load.LoadBasis;
import io.hdfslbm.load.ReaderKind;
import io.hdfslbm.load.Window;
import io.hdfslbm.queue.Waiting;
import io.hdfslbm.rule.Decision;
import io.hdfslbm.rule.Move;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Why the planner treats one file as it does. Loads are means over the window, in MiB/s.
 *
 * @param reader what its opens were taken for at first, if its load rests on opens at all
 * @param ended whether its heat has plainly ended, so that the algorithm leaves it out
 * @param rank among the files that were read, by load, from 1; or 0 if it was not read
 * @param blocks the most loaded first
 * @param allowed its best moves that gain, each as the first of a plan
 * @param refused the best that a rule forbids
 */
public record Explanation(
    HdfsFile file,
    Window window,
    LoadBasis basis,
    Goal goal,
    Waiting waiting,
    FileTotal demand,
    Optional<ReaderKind> reader,
    boolean ended,
    int rank,
    int filesRead,
    double meanNodeLoad,
    List<Place> blocks,
    List<FormerHolder> formerHolders,
    List<Option> allowed,
    List<Option> refused) {
  /**
   * A node that gave up a block of the file, and that open streams may take for dead until then.
   */
  public record FormerHolder(String node, String name, Instant until) {}

  /** Where a block is, and how busy it and its node are. */
  public record Place(
      long group,
      int index,
      boolean parity,
      long bytes,
      NodeInfo node,
      double load,
      double nodeLoad,
      Optional<Disk> disk) {}

  /** A block's disk, on a node that has several. */
  public record Disk(Volume volume, double load, double overMean) {}

  /**
   * A move that was looked at.
   *
   * @param pays whether the chosen algorithm thinks its gain large and steady enough
   * @param verdicts by the name of the rule
   */
  public record Option(Move move, double gain, boolean pays, Map<String, Decision> verdicts) {
    boolean isAllowed() {
      return verdicts.values().stream().allMatch(Decision::isYes);
    }
  }
}
