package io.hdfslbm.journal;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonInclude;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.plan.PlannedMove;
import io.hdfslbm.plan.Proposal;
import io.hdfslbm.state.ThisProcess;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * One round as the journal has it.
 *
 * @param entries the moves that were begun or refused, in the plan's order
 * @param end null while it runs, and after a crash until it is settled
 */
public record RoundRecord(
    long number,
    Instant start,
    Intent intent,
    List<Entry> entries,
    @Nullable End end,
    @Nullable GainReview review,
    @Nullable MeasuredGain measured) {

  /**
   * What is known before the first move.
   *
   * @param by the process
   * @param undoes the round that this one reverses, or 0
   * @param objective before the moves, or 0 if that is not known
   * @param reason why the plan has no more moves
   * @param repairs whether its moves only give groups their spread over racks back
   * @param hotDisks the hottest few, as the plan saw them
   * @param waiting whether the plan found readers waiting, in words, or empty
   */
  public record Intent(
      Trigger trigger,
      String by,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) long undoes,
      int planned,
      double objective,
      String reason,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean repairs,
      @JsonInclude(JsonInclude.Include.NON_DEFAULT) boolean quick,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) List<HotDisk> hotDisks,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Busiest busiest,
      @JsonInclude(JsonInclude.Include.NON_EMPTY) String waiting) {

    public static Intent ofRepair(Trigger trigger, int planned) {
      String reason = "it only repaired groups that lost their spread beside another mover";
      return of(trigger, 0, planned, reason, true, false);
    }

    public static Intent ofQuickRound(int planned) {
      return of(
          Trigger.DAEMON, 0, planned, "it was a quick round, for a new hot spot", false, true);
    }

    public static Intent ofSavedPlan(Trigger trigger, long undoes, int planned) {
      String reason = undoes > 0 ? "it only undid round " + undoes : "the saved plan had no others";
      return of(trigger, undoes, planned, reason, false, false);
    }

    private static Intent of(
        Trigger trigger, long undoes, int planned, String reason, boolean repairs, boolean quick) {
      String by = ThisProcess.name();
      return new Intent(
          trigger, by, undoes, planned, 0, reason, repairs, quick, List.of(), null, "");
    }

    @JsonIgnore
    public boolean isRegular() {
      return !repairs && !quick;
    }

    /** For a plan that this process has just made. */
    public static Intent of(Trigger trigger, Proposal proposal) {
      return new Intent(
          trigger,
          ThisProcess.name(),
          0,
          proposal.plan().moves().size(),
          proposal.objective().before(),
          proposal.reason(),
          false,
          false,
          HotDisk.of(proposal.disks()),
          Busiest.of(proposal),
          proposal.headline());
    }
  }

  /**
   * The latest word on one move. Until there is a result, its status is unconfirmed.
   *
   * @param position in the plan, from 0
   * @param started null if it never was
   * @param settled when a later round learnt its outcome, if its own round did not
   * @param racks the blocks of the group in each rack before the move, or empty if that is not
   *     known
   */
  public record Entry(
      int position,
      MoveResult outcome,
      @Nullable Instant started,
      @Nullable Instant settled,
      List<Integer> racks) {

    public Entry with(MoveResult result, @Nullable Instant settledLater) {
      return new Entry(position, result, started, settledLater, racks);
    }

    public boolean isOpen() {
      return outcome.status() == MoveResult.Status.UNCONFIRMED;
    }
  }

  /**
   * How a round ended.
   *
   * @param halt why no further moves were started, if it came to that
   * @param keepUntil set by the round's own stream age, so that a command with a shorter one does
   *     not delete it
   * @param refreshedBy when clients that keep the round's promise have stopped decoding its blocks
   */
  public record End(
      Instant time,
      @Nullable String halt,
      @Nullable Instant keepUntil,
      @Nullable Instant refreshedBy) {

    public static End now(@Nullable String halt, RunContext context) {
      return new End(
          context.now(),
          halt,
          context.now().plus(context.get(Keys.MAX_STREAM_AGE)),
          context
              .get(Keys.CLIENTS_REFRESH)
              .map(time -> context.now().plus(time.plus(time.dividedBy(2))))
              .orElse(null));
    }
  }

  public RoundRecord {
    entries = List.copyOf(entries);
  }

  public PlanResult outcomes() {
    return new PlanResult(
        entries.stream().map(Entry::outcome).toList(), Optional.empty(), OptionalLong.empty());
  }

  /** The moves that were made, or in a dry run would have been. */
  public List<PlannedMove> effectiveMoves() {
    return intent.trigger == Trigger.DRY_RUN
        ? entries.stream().map(entry -> entry.outcome.move()).toList()
        : outcomes().done();
  }

  public Verdict verdict() {
    return measured == null ? Verdict.UNKNOWN : measured.verdict();
  }

  /** The files of which a block moved. */
  public List<String> movedFiles() {
    return outcomes().done().stream().map(PlannedMove::path).distinct().toList();
  }

  public long openMoves() {
    return entries.stream().filter(Entry::isOpen).count();
  }

  public boolean isSettled() {
    return end != null && openMoves() == 0;
  }

  public RoundRecord with(GainReview newReview) {
    return new RoundRecord(number, start, intent, entries, end, newReview, measured);
  }

  public RoundRecord with(MeasuredGain gain) {
    return new RoundRecord(number, start, intent, entries, end, review, gain);
  }

  /** These rounds, with this in the place of the one that has its number. */
  public List<RoundRecord> replacingItsOwn(List<RoundRecord> rounds) {
    return rounds.stream().map(round -> round.number == number ? this : round).toList();
  }

  /** When it ended, or else when it started. */
  public Instant lastHeardOf() {
    return end == null ? start : end.time();
  }
}
