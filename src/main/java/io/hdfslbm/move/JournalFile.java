package io.hdfslbm.move;

import com.fasterxml.jackson.core.JsonGenerator;
import io.hdfslbm.io.JsonFormat;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.move.RoundRecord.End;
import io.hdfslbm.move.RoundRecord.Entry;
import io.hdfslbm.move.RoundRecord.Intent;
import io.hdfslbm.plan.PlanFile;
import io.hdfslbm.plan.Review;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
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
    writeStart(out, round.number(), round.start(), round.intent());
    for (Entry entry : round.entries()) {
      writeEntry(out, entry);
    }
    if (round.end() != null) {
      writeEnd(out, round.end());
    }
    Review review = round.review();
    if (review != null) {
      writeEvent(out, "review", json -> writeReview(json, review));
    }
  }

  static void writeStart(OutputStream out, long number, Instant start, Intent intent)
      throws IOException {
    JsonOutput.writeLine(
        out,
        json -> {
          json.writeNumberField("version", FORMAT.version());
          json.writeNumberField("round", number);
          json.writeStringField("start", start.toString());
          json.writeStringField("trigger", intent.trigger().toString());
          json.writeStringField("by", intent.by());
          if (intent.undoes() > 0) {
            json.writeNumberField("undoes", intent.undoes());
          }
          json.writeNumberField("planned", intent.planned());
          json.writeNumberField("objective", intent.objective());
          json.writeStringField("reason", intent.reason());
        });
  }

  static void writeEntry(OutputStream out, Entry entry) throws IOException {
    writeEvent(
        out,
        "move",
        json -> {
          json.writeNumberField("position", entry.position());
          PlanFile.writeMove(json, entry.outcome().move());
          JsonOutput.optional(json, "started", entry.started());
          JsonOutput.optional(json, "settled", entry.settled());
          json.writeStringField("status", entry.outcome().status().toString());
          json.writeStringField("reason", entry.outcome().reason());
          if (entry.outcome().pinned()) {
            json.writeBooleanField("pinned", true);
          } else if (entry.outcome().kind() == Outcome.Kind.NOT_COPIED) {
            json.writeBooleanField("copied", false);
          }
        });
  }

  static void writeEnd(OutputStream out, End end) throws IOException {
    writeEvent(
        out,
        "end",
        json -> {
          json.writeStringField("time", end.time().toString());
          JsonOutput.optional(json, "halt", end.halt());
        });
  }

  static void writeReview(JsonGenerator json, Review review) throws IOException {
    json.writeNumberField("reads", review.reads());
    json.writeNumberField("millis", review.length().toMillis());
    json.writeNumberField("before", review.before());
    json.writeNumberField("after", review.after());
  }

  private static void writeEvent(OutputStream out, String event, JsonOutput.Fields fields)
      throws IOException {
    JsonOutput.writeLine(
        out,
        json -> {
          json.writeStringField("event", event);
          fields.writeTo(json);
        });
  }

  /** Empty if the writer died before its first line was whole. */
  static Optional<RoundRecord> read(String name, InputStream in) throws IOException {
    List<JsonObject> lines = FORMAT.readLines(name, in);
    if (lines.isEmpty()) {
      return Optional.empty();
    }
    Map<Integer, Entry> entries = new TreeMap<>();
    End end = null;
    Review review = null;
    for (JsonObject line : lines.subList(1, lines.size())) {
      switch (line.text("event")) {
        case "move" -> entries.put(line.index("position", Integer.MAX_VALUE), readEntry(line));
        case "end" -> end = new End(line.time("time"), line.textOrNull("halt"));
        case "review" -> review = readReview(line);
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
            first.text("reason"));
    return Optional.of(
        new RoundRecord(
            first.count("round"),
            first.time("start"),
            intent,
            List.copyOf(entries.values()),
            end,
            review));
  }

  private static Entry readEntry(JsonObject line) {
    return new Entry(
        line.index("position", Integer.MAX_VALUE),
        new Outcome(PlanFile.readMove(line), readKind(line), line.text("reason")),
        line.timeOrNull("started"),
        line.timeOrNull("settled"));
  }

  private static Outcome.Kind readKind(JsonObject line) {
    return switch (line.choice("status", Outcome.Status.values())) {
      case DONE -> Outcome.Kind.DONE;
      case SKIPPED -> Outcome.Kind.SKIPPED;
      case UNCONFIRMED -> Outcome.Kind.UNCONFIRMED;
      case FAILED ->
          line.flag("pinned", false)
              ? Outcome.Kind.PINNED
              : line.flag("copied", true) ? Outcome.Kind.REVERTED : Outcome.Kind.NOT_COPIED;
    };
  }

  static Review readReview(JsonObject review) {
    return new Review(
        review.count("reads"),
        Duration.ofMillis(review.count("millis")),
        review.number("before"),
        review.number("after"));
  }
}
