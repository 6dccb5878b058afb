package io.hdfslbm.journal;

import com.google.common.collect.Maps;
import io.hdfslbm.Units;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.journal.MoveResult.Status;
import io.hdfslbm.plan.PlannedMove;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A round in figures. It names no file, so anyone may see it.
 *
 * @param predictedShare what the moves that were made should gain, as a share of the objective
 * @param note why it halted, or else why its plan had no more moves
 */
public record RoundSummary(
    long number,
    Trigger trigger,
    boolean quick,
    Instant start,
    boolean ended,
    int planned,
    Map<Status, Long> moves,
    long bytesMoved,
    double predictedGain,
    double predictedShare,
    @Nullable GainReview review,
    @Nullable MeasuredGain measured,
    String note,
    List<HotDisk> hotDisks) {
  public static RoundSummary of(RoundRecord round) {
    PlanResult outcomes = round.outcomes();

    double gain = round.effectiveMoves().stream().mapToDouble(PlannedMove::gain).sum();
    RoundRecord.Intent intent = round.intent();
    RoundRecord.End end = round.end();
    return new RoundSummary(
        round.number(),
        intent.trigger(),
        intent.quick(),
        round.start(),
        end != null,
        intent.planned(),
        outcomes.counts(),
        outcomes.bytesMoved(),
        gain,
        intent.objective() > 0 ? gain / intent.objective() : 0,
        round.review(),
        round.measured(),
        end == null
            ? "it is under way, or its process died"
            : Objects.requireNonNullElse(end.halt(), intent.reason()),
        intent.hotDisks());
  }

  public long count(Status status) {
    return moves.getOrDefault(status, 0L);
  }

  public Verdict verdict() {
    return measured == null ? Verdict.UNKNOWN : measured.verdict();
  }

  public boolean hasMoved() {
    return count(Status.DONE) > 0;
  }

  public JsonFields toJson() {
    JsonFields json =
        JsonFields.of("round", number)
            .put("verdict", verdict())
            .put("trigger", trigger)
            .put("quick", quick ? true : null)
            .put("start", start)
            .put("ended", ended)
            .put("planned", planned)
            .putAll(moves)
            .put("bytesMoved", bytesMoved)
            .put("predictedGain", predictedGain)
            .put("predictedShare", predictedShare);
    if (review != null) {
      json.put("realGain", review.gain())
          .put("realShare", review.share())
          .put("review", JournalFile.toJson(review));
    }
    return json.put("measured", measured)
        .put("note", note)
        .put("hotDisks", hotDisks.isEmpty() ? null : hotDisks);
  }

  public static RoundSummary read(JsonObject round) {

    return new RoundSummary(
        round.count("round"),
        round.choice("trigger", Trigger.values()),
        round.flag("quick", false),
        round.time("start"),
        round.flag("ended", true),
        round.index("planned", Integer.MAX_VALUE),
        Maps.toMap(List.of(Status.values()), status -> round.count(status.toString())),
        round.count("bytesMoved"),
        round.number("predictedGain"),
        round.number("predictedShare"),
        round.has("review") ? JournalFile.readReview(round.object("review")) : null,
        round.has("measured") ? MeasuredGain.read(round.object("measured")) : null,
        round.text("note"),
        HotDisk.readFrom(round));
  }

  /** A phrase on a round that has been under way for so long. */
  public static String progress(long settled, int planned, Duration age) {
    return Units.format("%,d of %s settled", settled, Units.count(planned, "move"))
        + (settled == 0
            ? ""
            : ", about "
                + Units.roughly(age.multipliedBy(planned - settled).dividedBy(settled))
                + " left");
  }

  public long settled() {
    return count(Status.DONE) + count(Status.SKIPPED) + count(Status.FAILED);
  }

  /** A dry run gets no verdict, so its figures are those of its review. */
  public Optional<Waited> waited() {
    return trigger == Trigger.DRY_RUN
        ? Optional.ofNullable(review).map(GainReview::waited)
        : Optional.ofNullable(measured).map(MeasuredGain::waited);
  }

  boolean isSettled() {
    return ended && count(Status.UNCONFIRMED) == 0;
  }
}
