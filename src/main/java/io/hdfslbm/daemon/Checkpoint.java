package io.hdfslbm.daemon;

import io.hdfslbm.audit.follow.Bookmark;
import io.hdfslbm.audit.parse.BlockRead;
import io.hdfslbm.cluster.Renames;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonFormat;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.io.JsonOutput;
import io.hdfslbm.io.Source;
import io.hdfslbm.load.Series;
import io.hdfslbm.load.SlotCounts;
import io.hdfslbm.load.Traffic;
import io.hdfslbm.load.Window;
import io.hdfslbm.reads.Demand;
import io.hdfslbm.reads.FileReads;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What a daemon has learnt from the logs, and how far it has read them. The two are saved together,
 * so a restart neither loses nor repeats an event. docs/formats.md describes the fields.
 *
 * @param basis the settings that shaped it; under others it is of no use
 */
record Checkpoint(String basis, Instant newestEvent, List<Bookmark> bookmarks, Demand demand) {
  static final String NAME = "checkpoint.json.gz";

  private static final JsonFormat FORMAT =
      new JsonFormat("checkpoint", 1, "The logs are read afresh.");

  void write(OutputStream out) throws IOException {
    JsonOutput.writeGzipped(
        out,
        FORMAT
            .start()
            .put("basis", basis)
            .put("newestEvent", newestEvent)
            .putAll(demand.window().toJson())
            .put("readsLeftOut", demand.readsLeftOut())
            .put("logs", bookmarks)
            .put("renamesUntil", demand.renames().heardUntil())
            .putEach("renames", notesOf(demand.renames()), note -> note)
            .putEach(
                "blocks",
                demand.traffic().entrySet(),
                block -> toJson(block.getKey(), block.getValue()))
            .putEach("filesOfOthers", demand.ofOthers(), Checkpoint::toJson)
            .putEach("files", demand.files(), Checkpoint::toJson));
  }

  static Checkpoint read(String name, Source source) throws IOException {
    List<FileReads> files = new ArrayList<>();
    JsonObject root = FORMAT.read(name, source, "files", file -> files.add(readFile(file)));
    return new Checkpoint(
        root.text("basis"),
        root.time("newestEvent"),
        root.objects("logs").stream().map(Checkpoint::readBookmark).toList(),
        new Demand(
            Window.read(root),
            files,
            root.count("readsLeftOut"),
            root.optionalObjects("blocks").stream()
                .collect(
                    Collectors.toMap(
                        block ->
                            new BlockRead.Replica(
                                block.text("pool"), block.id("id"), block.text("node"), null),
                        block ->
                            new Traffic(
                                readSeries(block, "reads"),
                                readSeries(block, "bytes"),
                                readSeries(block, "misses"),
                                readSeries(block, "micros")))),
            root.optionalObjects("filesOfOthers").stream().map(Checkpoint::readFile).toList(),
            Map.of(),
            readRenames(root)));
  }

  private static List<JsonFields> notesOf(Renames renames) {
    List<JsonFields> notes = new ArrayList<>();
    renames
        .notes()
        .forEach(
            (kind, byPath) ->
                byPath.forEach(
                    (path, note) ->
                        notes.add(
                            JsonFields.of("kind", kind.name())
                                .put("path", path)
                                .put(
                                    "formerNames",
                                    note.formerNames().isEmpty() ? null : note.formerNames())
                                .put(
                                    "strandedAt",
                                    note.strandedAt() == Renames.Note.NEVER
                                        ? null
                                        : note.strandedAt())
                                .put("use", note.use().name())
                                .put("notedAt", note.notedAt()))));
    return notes;
  }

  private static Renames readRenames(JsonObject root) {
    Map<Renames.Kind, Map<String, Renames.Note>> notes = new EnumMap<>(Renames.Kind.class);
    for (JsonObject note : root.optionalObjects("renames")) {
      notes
          .computeIfAbsent(note.choice("kind", Renames.Kind.values()), kind -> new HashMap<>())
          .put(
              note.text("path"),
              new Renames.Note(
                  note.optionalTexts("formerNames"),
                  note.has("strandedAt") ? note.id("strandedAt") : Renames.Note.NEVER,
                  note.choice("use", Renames.Use.values()),
                  note.id("notedAt")));
    }
    return new Renames(notes, root.count("renamesUntil", 0), Duration.ZERO);
  }

  private static Bookmark readBookmark(JsonObject log) {
    return new Bookmark(
        log.text("head"),
        log.count("offset"),
        log.count("line"),
        log.id("lastMillis"),
        log.count("compressedBytes"),
        log.count("seenMillis"));
  }

  private static JsonFields toJson(FileReads file) {
    return JsonFields.of("path", file.path())
        .put("otherPath", file.otherPath())
        .put("reads", pairsOf(file.series()))
        .put("openedSingly", file.openedSingly() ? true : null);
  }

  private static JsonFields toJson(BlockRead.Replica replica, Traffic traffic) {
    return JsonFields.of("pool", replica.blockPool())
        .put("id", replica.blockId())
        .put("node", replica.node())
        .put("reads", pairsOf(traffic.reads()))
        .put("bytes", pairsOf(traffic.bytes()))
        .put("misses", traffic.isTimed() ? pairsOf(traffic.misses()) : null)
        .put("micros", traffic.isTimed() ? pairsOf(traffic.micros()) : null);
  }

  private static FileReads readFile(JsonObject file) {
    return new FileReads(
        file.text("path"),
        file.textOrNull("otherPath"),
        readSeries(file, "reads"),
        file.flag("openedSingly", false),
        0);
  }

  private static long[] pairsOf(Series series) {
    return IntStream.range(0, 2 * series.size())
        .mapToLong(i -> i % 2 == 0 ? series.slot(i / 2) : (long) series.reads(i / 2))
        .toArray();
  }

  private static Series readSeries(JsonObject object, String name) {
    double[] pairs = object.has(name) ? object.numbers(name) : new double[0];
    SlotCounts counts = new SlotCounts();
    for (int i = 0; i + 1 < pairs.length; i += 2) {
      counts.add((int) pairs[i], (long) pairs[i + 1]);
    }
    return counts.from(0);
  }
}
