package io.hdfslbm.verdict;

import com.google.common.collect.Sets;
import io.hdfslbm.Units;
import io.hdfslbm.config.Yardsticks;
import io.hdfslbm.counters.Served;
import io.hdfslbm.journal.Verdict;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.function.ToDoubleFunction;

/**
 * Tells what some moves did from the counters before and after them. docs/measuring.md gives the
 * method.
 */
public final class RoundJudge {
  /** A verdict, and a sentence on the figures behind it. */
  public record Ruling(Verdict verdict, String reason) {
    public static Ruling unknown(String reason) {
      return new Ruling(Verdict.UNKNOWN, reason);
    }
  }

  /**
   * The nodes that the moves could affect.
   *
   * @param holders of any block of the groups that moved; a stream that decodes reads from them
   * @param byDisks whether a source has several disks. Such moves may leave the nodes less even.
   */
  public record Scope(
      Set<String> sources,
      Set<String> targets,
      Set<String> holders,
      ToDoubleFunction<String> speed,
      boolean byDisks) {}

  /**
   * What the logs say of how much the readers asked for.
   *
   * @param growth takes the growth of the load that was served
   */
  public record Asked(Kind kind, DoubleUnaryOperator growth) {
    /** How much the logs say. */
    public enum Kind {
      NOTHING,
      OPENS,
      /** A trace shows decoding, but the readers may have wanted whole stripes anyway. */
      AT_LEAST,
      /** A trace shows every read that only served to decode another. */
      EXACTLY
    }

    public static final Asked NOTHING = new Asked(Kind.NOTHING, served -> 0);
  }

  /** The load rose if it did so by this factor, beyond what the readers account for. */
  private static final double ADDED = 1.12;

  /** The busiest node was relieved if it has at most this share of its load left. */
  private static final double RELIEVED = 0.9;

  /** A target was overloaded if it has this many times the load of the busiest node before. */
  private static final double OVERLOADED = 1.25;

  /** With less than this share of the load left, reads are quicker anyway. */
  private static final double SAME_LOAD = 0.95;

  private final Stretch before;
  private final Stretch after;
  private final Scope scope;
  private final Asked asked;
  private final Set<String> covered;

  /** Sources and targets. Moves that do no harm leave the sum of their loads as it was. */
  private final Set<String> ends;

  private final Set<String> affected;

  /** Empty if they served too little, or are not needed. */
  private final Set<String> bystanders;

  /** Only nodes that were counted for the least time on both sides have a say. */
  public RoundJudge(
      Served servedBefore,
      Served servedAfter,
      Scope scope,
      Asked asked,
      Duration least,
      long seekBytes) {
    before = new Stretch(servedBefore, seekBytes);
    after = new Stretch(servedAfter, seekBytes);
    this.scope = scope;
    this.asked = asked;
    covered = Sets.intersection(before.covered(least), after.covered(least)).immutableCopy();
    ends = Sets.union(scope.sources, scope.targets).immutableCopy();
    affected = Sets.intersection(covered, Sets.union(ends, scope.holders)).immutableCopy();
    Set<String> others = Sets.difference(covered, affected).immutableCopy();
    bystanders =
        asked.kind != Asked.Kind.EXACTLY
                && Math.min(before.reads(others), after.reads(others)) >= Yardsticks.MANY_READS
            ? others
            : Set.of();
  }

  /** With {@code isFinal}, no more counters will come, and so no clear change is no change. */
  public Ruling rule(boolean isFinal) {
    if (!covered.containsAll(ends)) {
      return Ruling.unknown(
          "The counters of its DataNodes do not cover enough time before and after it.");
    }
    if (Math.min(before.reads(ends), after.reads(affected)) < Yardsticks.MANY_READS) {
      return Ruling.unknown("Its DataNodes served too few reads.");
    }
    double served = growth(affected, before, after);
    // Reads come in stripes, so they vary more than their number suggests.
    double chance = 2 * (chanceIn(affected) + chanceIn(bystanders));
    Change added =
        change((from, to) -> growth(affected, from, to) / readers(from, to, true), chance);
    if ((served > 1.05 || asked.kind == Asked.Kind.EXACTLY)
        && added.ratio() > ADDED
        && added.low(Yardsticks.ERRORS) > 1) {
      return new Ruling(
          Verdict.HURT,
          Units.format(
              "The DataNodes of the moved groups serve %.0f%% of what they did, which is %.0f%% more than the readers account for. Most likely, streams that stay open now decode the moved blocks.",
              100 * served, 100 * (added.ratio() - 1)));
    }
    Change unexplained =
        change((from, to) -> growth(affected, from, to) / readers(from, to, false), chance);
    // The same for the share of the load that passes the sources and targets by, which is steady
    // even where the load is not.
    Change passedBy =
        change(
            (from, to) -> growth(affected, from, to) / growth(ends, from, to), 2 * chanceIn(ends));
    if (unexplained.ratio() > ADDED
        || (Math.min(unexplained.high(2), passedBy.high(2)) > ADDED * ADDED && !isFinal)) {
      return Ruling.unknown(
          Units.format(
              "The load of its DataNodes changed by %+.0f%%, and it is not clear whether the readers did that.",
              100 * (served - 1)));
    }
    return ruleOnTheBusiest(isFinal);
  }

  private Ruling ruleOnTheBusiest(boolean isFinal) {
    Change peak =
        change(
            (from, to) -> peak(to) / peak(from) / growth(ends, from, to),
            1 / Math.max(1, before.reads(Set.of(busiest(before))))
                + 1 / Math.max(1, after.reads(Set.of(busiest(after)))));
    double absolute = peak(after) / peak(before);
    String figures =
        Units.format(
            "The load of the busiest of its DataNodes changed by %+.0f%%, or by %+.0f%% for the same reads.",
            100 * (absolute - 1), 100 * (peak.ratio() - 1));
    if (peak.ratio() < RELIEVED && peak.high(Yardsticks.ERRORS) < 1) {
      return new Ruling(Verdict.HELPED, figures);
    }
    // The counters show a disk's queue only in the time that its node's reads take.
    Optional<Change> wait =
        scope.byDisks && before.millisPerRead(ends) > 0 && after.millisPerRead(ends) > 0
            ? Optional.of(change(this::growthOfWait, 2 * chanceIn(ends)))
            : Optional.empty();
    if (wait.isPresent()) {
      figures +=
          Units.format(
              " The time that they take for a read changed by %+.0f%%.",
              100 * (wait.get().ratio() - 1));
      if (wait.get().ratio() < RELIEVED
          && wait.get().high(Yardsticks.ERRORS) < 1
          && growth(ends, before, after) > SAME_LOAD) {
        return new Ruling(Verdict.HELPED, figures);
      }
    }
    if (wait.map(time -> time.low(Yardsticks.ERRORS) > 1).orElse(true)
        && absolute > 1
        && peak.ratio() > OVERLOADED
        && peak.low(Yardsticks.ERRORS) > 1
        && tookWhatTheSourcesLost(busiest(after))) {
      return new Ruling(
          Verdict.HURT,
          figures + " Most likely, the plan took a busy or slow target for a free one.");
    }
    return isFinal
            || (peak.low(2) > RELIEVED * RELIEVED
                && peak.ratio() >= RELIEVED
                && peak.high(2) < OVERLOADED
                && peak.error() < 0.05
                && wait.filter(time -> time.ratio() < RELIEVED).isEmpty())
        ? new Ruling(Verdict.NO_CHANGE, figures)
        : Ruling.unknown(figures + " That may be chance.");
  }

  /**
   * The most that the readers may have grown, by any witness.
   *
   * @param lenient whether doubts go in favour of the round
   */
  private double readers(Stretch from, Stretch to, boolean lenient) {
    double byLogs = asked.growth.applyAsDouble(growth(affected, from, to));
    double most = Math.max(byLogs, bystanders.isEmpty() ? 0 : growth(bystanders, from, to));
    // Without a trace, the moved files may simply have grown hotter.
    if (lenient && (asked.kind == Asked.Kind.NOTHING || asked.kind == Asked.Kind.OPENS)) {
      return Math.max(most, Math.max(growth(ends, from, to), 0.1));
    }
    double strict = most > 0 ? most : 1;
    // Without the logs, a rise that passed the sources and targets by may be decoding.
    return lenient || byLogs > 0 ? strict : Math.min(strict, Math.max(growth(ends, from, to), 0.1));
  }

  /** A change that the bystanders had too is not the round's doing. */
  private double growthOfWait(Stretch from, Stretch to) {
    double elsewhere = to.millisPerRead(bystanders) / from.millisPerRead(bystanders);
    return to.millisPerRead(ends) / from.millisPerRead(ends) / (elsewhere > 0 ? elsewhere : 1);
  }

  /** Otherwise a new hot spot merely happens to be on a target. */
  private boolean tookWhatTheSourcesLost(String node) {
    double growth = growth(ends, before, after);
    double lost = growth * before.load(scope.sources) - after.load(scope.sources);
    return scope.targets.contains(node)
        && after.load(node) - growth * before.load(node) <= OVERLOADED * lost
        && growth < OVERLOADED * readers(before, after, false)
        && growth * OVERLOADED > readers(before, after, false);
  }

  private String busiest(Stretch stretch) {
    return Collections.max(ends, Comparator.comparingDouble(node -> utilisation(stretch, node)));
  }

  private double peak(Stretch stretch) {
    return utilisation(stretch, busiest(stretch));
  }

  private double utilisation(Stretch stretch, String node) {
    return stretch.load(node) / scope.speed.applyAsDouble(node);
  }

  private static double growth(Set<String> nodes, Stretch from, Stretch to) {
    return to.load(nodes) / from.load(nodes);
  }

  private double chanceIn(Set<String> nodes) {
    return nodes.isEmpty() ? 0 : 1 / before.reads(nodes) + 1 / after.reads(nodes);
  }

  /** A ratio, and the standard error of its logarithm. */
  private record Change(double ratio, double error) {
    double low(double errors) {
      return ratio * Math.exp(-errors * error);
    }

    double high(double errors) {
      return ratio * Math.exp(errors * error);
    }
  }

  /** A side with only one interval is taken to vary as the other does. */
  private Change change(ToDoubleBiFunction<Stretch, Stretch> ratio, double byChance) {
    OptionalDouble first = before.variance(part -> Math.log(ratio.applyAsDouble(part, after)));
    OptionalDouble second = after.variance(part -> Math.log(ratio.applyAsDouble(before, part)));
    double longer = after.millis() / before.millis();
    double seen = first.orElse(second.orElse(0) * longer) + second.orElse(first.orElse(0) / longer);
    // A part without reads gives no figure at all.
    return new Change(
        ratio.applyAsDouble(before, after),
        Double.isNaN(seen) ? 1 : Math.sqrt(Math.max(byChance, seen)));
  }
}
