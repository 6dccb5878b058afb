package io.hdfslbm.journal;

import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonFormat;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.journal.RoundRecord.End;
import io.hdfslbm.journal.RoundRecord.Entry;
import io.hdfslbm.journal.RoundRecord.Intent;
import io.hdfslbm.plan.PlanFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Stores a round as lines of JSON, each whole in itself. docs/formats.md describes the fields. */
final class JournalFile {
  private static final JsonFormat FORMAT =
      new JsonFormat(
          "journal",
          1,
          "Restore it, or delete it. Without it, that round cannot be undone, and streams that were open during it are not protected from further moves.");

  private JournalFile() {}

  static void write(OutputStream out, RoundRecord round) throws IOException {
    out.write(startLine(round.number(), round.start(), round.intent()));
    for (Entry entry : round.entries()) {
      out.write(line(entry));
    }
    if (round.end() != null) {
      out.write(line(round.end()));
    }
    if (round.review() != null) {
      out.write(JsonOutput.line(event("review").putAll(toJson(round.review()))));
    }
    if (round.measured() != null) {
      out.write(JsonOutput.line(event("measured").putAll(round.measured())));
    }
  }

  static byte[] startLine(long number, Instant start, Intent intent) throws IOException {
    return JsonOutput.line(FORMAT.start().put("round", number).put("start", start).putAll(intent));
  }

  static byte[] line(Entry entry) throws IOException {
    MoveResult result = entry.outcome();
    boolean full = result.kind() == MoveResult.Kind.TARGET_FULL;
    return JsonOutput.line(
        event("move")
            .put("position", entry.position())
            .putAll(result.toJson())
            .put("started", entry.started())
            .put("settled", entry.settled())
            .put("pinned", result.pinned() ? true : null)
            .put("full", full ? true : null)
            .put("copied", (full || result.kind() == MoveResult.Kind.NOT_COPIED) ? false : null)
            .put("racks", entry.racks().isEmpty() ? null : entry.racks()));
  }

  static byte[] line(End end) throws IOException {
    return JsonOutput.line(event("end").putAll(end));
  }

  static JsonFields toJson(GainReview review) {
    return JsonFields.of("reads", review.reads())
        .put("millis", review.length().toMillis())
        .put("before", review.before())
        .put("after", review.after())
        .put("waited", review.waited());
  }

  private static JsonFields event(String name) {
    return JsonFields.of("event", name);
  }

  /** Empty if the writer died before its first line was whole. */
  static Optional<RoundRecord> read(String name, InputStream in) throws IOException {
    List<JsonObject> lines = FORMAT.readLines(name, in);
    if (lines.isEmpty()) {
      return Optional.empty();
    }
    Map<Integer, Entry> entries = new TreeMap<>();
    End end = null;
    GainReview review = null;
    MeasuredGain measured = null;
    for (JsonObject line : lines.subList(1, lines.size())) {
      switch (line.text("event")) {
        case "move" -> entries.put(line.index("position", Integer.MAX_VALUE), readEntry(line));
        case "end" ->
            end =
                new End(
                    line.time("time"),
                    line.textOrNull("halt"),
                    line.timeOrNull("keepUntil"),
                    line.timeOrNull("refreshedBy"));
        case "review" -> review = readReview(line);
        case "measured" -> measured = MeasuredGain.read(line);
        default -> {} // From a later release.
      }
    }
    JsonObject first = lines.get(0);
    Intent intent =
        new Intent(
            first.choice("trigger", Trigger.values()),
            first.text("by"),
            first.count("undoes", 0),
            first.index("planned", Integer.MAX_VALUE),
            first.number("objective"),
            first.text("reason"),
            first.flag("repairs", false),
            first.flag("quick", false),
            HotDisk.readFrom(first),
            Busiest.readFrom(first),
            first.textOrEmpty("waiting"));
    return Optional.of(
        new RoundRecord(
            first.count("round"),
            first.time("start"),
            intent,
            List.copyOf(entries.values()),
            end,
            review,
            measured));
  }

  private static Entry readEntry(JsonObject line) {
    return new Entry(
        line.index("position", Integer.MAX_VALUE),
        new MoveResult(PlanFile.readMove(line), readKind(line), line.text("reason").intern()),
        line.timeOrNull("started"),
        line.timeOrNull("settled"),
        line.has("racks")
            ? Arrays.stream(line.numbers("racks")).mapToObj(count -> (int) count).toList()
            : List.of());
  }

  private static MoveResult.Kind readKind(JsonObject line) {
    return switch (line.choice("status", MoveResult.Status.values())) {
      case DONE -> MoveResult.Kind.DONE;
      case SKIPPED -> MoveResult.Kind.SKIPPED;
      case UNCONFIRMED -> MoveResult.Kind.UNCONFIRMED;
      case FAILED -> {
        if (line.flag("pinned", false)) {
          yield MoveResult.Kind.PINNED;
        }
        if (line.flag("full", false)) {
          yield MoveResult.Kind.TARGET_FULL;
        }
        yield line.flag("copied", true) ? MoveResult.Kind.REVERTED : MoveResult.Kind.NOT_COPIED;
      }
    };
  }

  static GainReview readReview(JsonObject review) {
    return new GainReview(
        review.count("reads"),
        Duration.ofMillis(review.count("millis")),
        review.number("before"),
        review.number("after"),
        Waited.readFrom(review));
  }
}
