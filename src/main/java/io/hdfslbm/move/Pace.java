package io.hdfslbm.move;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.hdfslbm.load.Queue;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.profile.UsualDisk;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/**
 * Makes copies give way to readers. A copy always has a request in its disk's queue, which about
 * triples the wait there. So a disk that is over half busy has one copy at a time, and only for
 * twice the share of the time that it is idle. That adds about one read's time to the mean wait.
 */
final class Pace {
  /**
   * A disk that can never catch up must still be relieved, so it gives copies this share of its
   * time.
   */
  private static final double LEAST_SHARE = 0.01;

  private final QueueWatch queues;
  private final Clock clock;
  private final Multiset<Queue> copying = HashMultiset.create();
  private final Map<Queue, Instant> restsUntil = new HashMap<>();

  Pace(QueueWatch queues, Clock clock) {
    this.queues = queues;
    this.clock = clock;
  }

  boolean allows(PlannedMove move) {
    return isFree(sourceOf(move), queues.atSource(move.from()))
        && isFree(targetOf(move), queues.atTarget(move.to()));
  }

  void started(PlannedMove move) {
    copying.add(sourceOf(move));
    copying.add(targetOf(move));
  }

  void copied(PlannedMove move, Duration took) {
    queues.copied(move, took);
    rest(sourceOf(move), queues.atSource(move.from()), move, took);
    rest(targetOf(move), queues.atTarget(move.to()), move, took);
  }

  private boolean isFree(Queue disk, double utilisation) {
    return shareForCopies(utilisation) >= 1
        || (!copying.contains(disk)
            && !clock.instant().isBefore(restsUntil.getOrDefault(disk, Instant.MIN)));
  }

  private void rest(Queue disk, double utilisation, PlannedMove move, Duration took) {
    copying.remove(disk);
    double millis = (double) Math.max(1, took.toMillis()) * (1 / shareForCopies(utilisation) - 1);
    double most =
        (double) (move.bytes() + UsualDisk.SEEK_BYTES) / UsualDisk.BYTES_PER_MILLI / LEAST_SHARE;
    restsUntil.put(disk, clock.instant().plusMillis((long) Math.min(most, millis)));
  }

  private static double shareForCopies(double utilisation) {
    return 2 * (1 - utilisation);
  }

  private static Queue sourceOf(PlannedMove move) {
    return new Queue(move.from(), move.fromVolume());
  }

  private static Queue targetOf(PlannedMove move) {
    return new Queue(move.to(), null);
  }
}
