package io.hdfslbm.rule;

import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.Nodes;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * All the rules, and the moves so far that they take into account. Judging changes nothing;
 * recording is not thread-safe.
 */
public final class Rules {
  private final PlanTally tally = new PlanTally();
  private final Nodes nodes;
  private final Budget budget;
  private final DiskUse diskUse;
  private final OpenStreams openStreams;
  private final List<Rule> rules;

  public Rules(Nodes nodes, Limits limits, Cautions cautions) {
    this.nodes = nodes;
    budget = new Budget(tally, nodes, limits);
    diskUse = new DiskUse(nodes);
    openStreams = new OpenStreams(nodes, limits, tally);
    rules =
        List.of(
            budget,
            new WholeGroup(nodes),
            new FreeNode(nodes),
            new FewMovesPerGroup(tally),
            new EarlierRounds(limits.history(), tally),
            limits.paths().following(cautions.renames()),
            new RenamedFiles(cautions.renames()),
            limits.nodes(),
            new DistinctNodes(),
            new UsableTarget(diskUse, nodes.headroom()),
            DomainSpread.ofRacks(nodes),
            DomainSpread.ofUpgradeDomains(nodes),
            new DiskBand(diskUse, limits.bandPercent()),
            new LongOpenStreams(cautions),
            new DoubtfulCounters(cautions),
            openStreams);
  }

  /** Whether no further move is allowed, however small. */
  public boolean budgetIsSpent() {
    return budget.isSpent();
  }

  /** The first refusal that holds for every target. */
  public Decision judge(Departure departure) {
    return firstRefusal(rule -> rule.judge(departure));
  }

  /** The first refusal. */
  public Decision judge(Move move) {
    Decision departure = judge(move.departure());
    return departure.isYes() ? judgeTarget(move) : departure;
  }

  /** The first refusal of a move whose departure is known to be allowed. */
  public Decision judgeTarget(Move move) {
    return firstRefusal(rule -> rule.judge(move));
  }

  /** Why the block may go nowhere, if that is so. */
  public Optional<Refusal> refusal(Departure departure) {
    for (Rule rule : rules) {
      Decision answer = rule.judge(departure);
      if (!answer.isYes()) {
        return Optional.of(new Refusal(rule.name(), answer.reason(), rule.wayOut()));
      }
    }
    if (nodes.all().stream().anyMatch(target -> judgeTarget(departure.to(target)).isYes())) {
      return Optional.empty();
    }
    // The rule that refuses the last targets is the one whose lifting would help.
    List<Move> left =
        nodes.all().stream()
            .filter(node -> !departure.group().isOn(node))
            .map(departure::to)
            .toList();
    for (Rule rule : rules) {
      List<Move> allowed = left.stream().filter(move -> rule.judge(move).isYes()).toList();
      if (allowed.isEmpty()) {
        return Optional.of(
            new Refusal(
                "no-target",
                "no DataNode may take the block; for one, " + rule.judge(left.get(0)).reason(),
                rule.wayOut()));
      }
      left = allowed;
    }
    throw new IllegalStateException("The rules allow " + left.get(0));
  }

  /** Every rule's answer, by its name, in the order in which they are asked. */
  public Map<String, Decision> verdicts(Move move) {
    boolean known =
        move.group().blocks().stream().allMatch(block -> nodes.positionOf(block.node()) >= 0);
    Map<String, Decision> verdicts = new LinkedHashMap<>();
    for (Rule rule : rules) {
      Decision departure = rule.judge(move.departure());
      if (known || !departure.isYes()) {
        verdicts.put(rule.name(), departure.isYes() ? rule.judge(move) : departure);
      }
    }
    return verdicts;
  }

  /**
   * The nodes that an open stream of the file may take for dead, each with the time when that ends.
   */
  public Map<String, Instant> formerHolders(HdfsFile file) {
    return openStreams.formerHolders(file);
  }

  /** The nodes that a move from this source would bar from giving up a block of the same file. */
  public Set<String> barredAfter(Departure departure) {
    return openStreams.barredAfter(departure);
  }

  /** Counts a planned move. From now on, its file must be given as it is after the move. */
  public void record(Move move) {
    count(move, true);
    diskUse.add(move);
  }

  /** Counts a move that is done, and whose bytes the nodes already report. */
  public void recordReported(Move move) {
    count(move, true);
  }

  /** Counts a move that has started, and may leave the block on either node. */
  public void recordUncertain(Move move) {
    count(move, false);
    diskUse.add(move);
  }

  private void count(Move move, boolean done) {
    tally.add(move, done);
    openStreams.forget(move.departure().file());
  }

  private Decision firstRefusal(Function<Rule, Decision> question) {
    for (Rule rule : rules) {
      Decision verdict = question.apply(rule);
      if (!verdict.isYes()) {
        return verdict;
      }
    }
    return Decision.YES;
  }
}
