package io.hdfslbm.verdict;

import com.google.common.collect.Sets;
import io.hdfslbm.journal.Waited;
import io.hdfslbm.lbm.Sites;
import io.hdfslbm.load.Queue;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.planner.PlanningInput;
import io.hdfslbm.queue.Waits;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What some moves did to the waiting of the reads that followed them. The same reads are laid on
 * both layouts, so a change in the readers is not taken for the moves' doing.
 *
 * @param movedReads those of the moved blocks that would have reached their old disks
 * @param atTargetsMillis the longest wait at a target that the moved blocks have made busy
 */
record Effect(Waited waited, double movedReads, double atTargetsMillis) {
  /**
   * The counters' fall is credited to the moves if the moved blocks account for this share of it. A
   * source's cache goes further once they have left, which the model does not see.
   */
  private static final double ACCOUNTED = 0.5;

  /**
   * Takes the same reads on the two layouts, with the queues as they were measured during those
   * reads.
   *
   * @param before the time before the moves, if its queues are known
   */
  static Effect of(
      List<PlannedMove> moves,
      PlanningInput without,
      PlanningInput with,
      Optional<PlanningInput> before) {
    Waits off = without.waitsAsIn(with);
    Waits on = with.waitsAsIn(with);
    Set<Integer> sources = disksOf(on, moves, move -> new Queue(move.from(), move.fromVolume()));
    Optional<Waits> earlier = before.map(input -> input.waitsAsIn(input));
    Waits.Level now = at(on, sources);
    Waits.Level stayed = at(off, sources);
    double movedReads = stayed.reads() - now.reads();
    double saved = stayed.totalMillis() - now.totalMillis();
    // A disk shows how much it can serve when it is busy. Behind a limit on its rate, only then.
    if (saved > 0
        && earlier
            .filter(
                waits ->
                    sources.stream().allMatch(waits::isMeasured)
                        && at(waits, sources).utilisation() > now.utilisation())
            .isPresent()) {
      stayed = at(without.waitsAsIn(before.orElseThrow()), sources);
      double accounted =
          stayed.totalMillis() - at(with.waitsAsIn(before.orElseThrow()), sources).totalMillis();
      saved =
          Math.max(0, Math.min(accounted / ACCOUNTED, stayed.totalMillis() - now.totalMillis()));
    }
    double added = 0;
    double atTargets = 0;
    for (int disk :
        Sets.difference(disksOf(on, moves, move -> new Queue(move.to(), null)), sources)) {
      Waits.Level level = on.of(IntStream.of(disk));
      Waits.Level spared = off.of(IntStream.of(disk));
      double rise =
          level.utilisation()
              - earlier.map(waits -> waits.of(IntStream.of(disk)).utilisation()).orElse(0.0);
      added += level.totalMillis() - spared.totalMillis();
      if (on.isMeasured(disk)
          && level.utilisation() - spared.utilisation() > ACCOUNTED * Math.max(0, rise)) {
        atTargets = Math.max(atTargets, level.waitMillis());
      }
    }
    double reads = Math.max(1, stayed.reads());
    return new Effect(
        new Waited((now.totalMillis() + saved) / reads, (now.totalMillis() + added) / reads),
        movedReads,
        atTargets);
  }

  private static Waits.Level at(Waits waits, Set<Integer> disks) {
    return waits.of(disks.stream().mapToInt(Integer::intValue));
  }

  private static Set<Integer> disksOf(
      Waits waits, List<PlannedMove> moves, Function<PlannedMove, Queue> end) {
    Sites sites = waits.sites();
    Set<Queue> ends = moves.stream().map(end).collect(Collectors.toSet());
    return sites
        .allDisks()
        .filter(
            disk ->
                ends.contains(sites.queue(disk))
                    || ends.contains(new Queue(sites.queue(disk).node(), null)))
        .boxed()
        .collect(Collectors.toCollection(TreeSet::new));
  }
}
