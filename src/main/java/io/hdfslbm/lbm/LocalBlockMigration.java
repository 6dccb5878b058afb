package io.hdfslbm.lbm;

import io.hdfslbm.rule.Decision;
import io.hdfslbm.rule.Move;
import io.hdfslbm.rule.Rules;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;

/**
 * The paper's Algorithm 1, which lowers the {@link Objective} (1) by one move at a time.
 *
 * <p>Its lines 1 and 2, the weights W' (9) and the gains (17), are {@link GroupPenalty} and {@link
 * Gains}. Lines 5 to 7 are {@link Search}. The paper ends where no move gains. Here a move must
 * also be allowed by the {@link Rules}, and pass a {@link GainFilter}.
 */
public final class LocalBlockMigration {
  /** A move that was taken, and the fall in the objective: the paper's g_j(i). */
  public record Migration(Move move, double gain) {}

  private final Search search;
  private final Rules rules;
  private final GainFilter filter;

  /** The moves change the model and the rules. Once {@code outOfTime} holds, it soon ends. */
  public LocalBlockMigration(
      Model model, Rules rules, GainFilter filter, BooleanSupplier outOfTime) {
    search = new Search(model, rules, filter, outOfTime);
    this.rules = rules;
    this.filter = filter;
  }

  /**
   * Lines 4 to 8.
   *
   * @param leastShare it ends at a move that gains no more than this share of the first; the
   *     paper's is 0
   * @param hottestFirst whether the few nodes that may give up a file's blocks are to be the
   *     hottest; the paper has no such limit
   * @param onMove hears how many there are so far
   */
  public List<Migration> run(double leastShare, boolean hottestFirst, IntConsumer onMove) {
    List<Migration> moves = new ArrayList<>();
    while (!rules.budgetIsSpent()) {
      Search.Step best = search.bestAllowed().orElse(null);
      if (best == null
          || best.gain() <= leastShare * (moves.isEmpty() ? best.gain() : moves.get(0).gain())) {
        break;
      }
      Migration taken = search.take(hottestFirst ? search.hotterSourceFirst(best) : best);
      moves.add(taken);
      onMove.accept(moves.size());
    }
    return moves;
  }

  /** Takes the best allowed move even if it is a loss, as the break-out of section III-E does. */
  public Optional<Migration> takeLeastBad() {
    return search.leastBad().map(search::take);
  }

  public boolean couldGoOn() {
    return search.bestAllowed().isPresent();
  }

  /** The rules' answer to the best move that the filter passes, if there is one. */
  public Optional<Decision> obstacle() {
    return search.bestRegardless(filter).map(step -> rules.judge(search.moveOf(step)));
  }

  /** Whether any move gains, under no filter and no rule but distinct nodes. */
  public boolean thePaperWouldGoOn() {
    return search.bestRegardless(GainFilter.AT_FACE_VALUE).isPresent();
  }
}
