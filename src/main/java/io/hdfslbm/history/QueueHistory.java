package io.hdfslbm.history;

import com.google.common.collect.Maps;
import com.google.common.collect.Range;
import io.hdfslbm.Progress;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.load.Queue;
import io.hdfslbm.load.Window;
import io.hdfslbm.queue.Spot;
import io.hdfslbm.state.SavedFile;
import io.hdfslbm.state.StateStore;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The records of the last week, in a file for each hour. Several daemons may write them, and the
 * first to record a time stands. docs/formats.md describes the fields.
 */
public final class QueueHistory {
  public static final Duration KEPT = Duration.ofDays(7);

  private static final String FOLDER = "queues";
  private static final DateTimeFormatter NAME =
      DateTimeFormatter.ofPattern("'" + FOLDER + "/'uuuu-MM-dd'T'HH'.json.gz'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);
  private static final double NOT_KNOWN = -1;

  private record Node(String id, String name) {}

  private final StateStore state;
  private final Progress progress;

  public QueueHistory(StateStore state, Progress progress) {
    this.state = state;
    this.progress = progress;
  }

  /** Shows the records that overlap this time, oldest first. It holds an hour of them at most. */
  public void forEach(Instant from, Instant to, Consumer<QueueRecord> visitor) throws IOException {
    for (String name : namesOf(from, to)) {
      read(name).stream()
          .filter(each -> each.end().isAfter(from) && each.start().isBefore(to))
          .forEachOrdered(visitor);
    }
  }

  public synchronized void add(QueueRecord record) throws IOException {
    String name = NAME.format(record.start());
    List<QueueRecord> records = new ArrayList<>();
    if (!readInto(records, name)) {
      // The failure may pass, and writing would lose the rest of the hour.
      return;
    }
    if (records.isEmpty()) {
      forgetBefore(record.start().minus(KEPT));
      state.sweep(FOLDER, record.end());
    }
    if (records.stream().allMatch(each -> each.end().isBefore(record.middle()))) {
      records.add(record);
      write(name, records);
    }
  }

  /** Gives their causes to the records of this window that lack them. */
  public synchronized void complete(Window window, UnaryOperator<QueueRecord> withCauses)
      throws IOException {
    for (String name : namesOf(window.start(), window.end())) {
      List<QueueRecord> records = read(name);
      List<QueueRecord> completed =
          records.stream()
              .map(
                  each ->
                      each.lacksCauses()
                              && each.middle().isAfter(window.start())
                              && each.middle().isBefore(window.end())
                          ? withCauses.apply(each)
                          : each)
              .toList();
      if (!completed.equals(records)) {
        write(name, completed);
      }
    }
  }

  /** A record is in the file of its start, and is far shorter than an hour. */
  private List<String> namesOf(Instant from, Instant to) throws IOException {
    Range<String> names =
        Range.closed(NAME.format(from.minus(Duration.ofHours(1))), NAME.format(to));
    return state.list(FOLDER).stream().map(StateStore.Entry::name).filter(names).toList();
  }

  private void forgetBefore(Instant time) throws IOException {
    for (StateStore.Entry file : state.list(FOLDER)) {
      if (file.name().compareTo(NAME.format(time)) < 0) {
        state.delete(file.name());
      }
    }
  }

  private SavedFile file(String name) {
    return new SavedFile(name, "waits", state, progress);
  }

  private List<QueueRecord> read(String name) {
    List<QueueRecord> records = new ArrayList<>();
    return readInto(records, name) ? records : List.of();
  }

  private boolean readInto(List<QueueRecord> records, String name) {
    List<Node> nodes = new ArrayList<>();
    return file(name)
        .read(
            "nodes",
            node -> nodes.add(new Node(node.text("id"), node.text("name"))),
            rest -> rest.objects("records").forEach(each -> records.add(read(each, nodes))));
  }

  private static QueueRecord read(JsonObject json, List<Node> nodes) {
    double[] busy = column(json, "utilisation", nodes);
    double[] waits = column(json, "waitMillis", nodes);
    double[] cached = column(json, "cachedShare", nodes);
    return new QueueRecord(
        json.time("start"),
        json.time("end"),
        IntStream.range(0, nodes.size())
            .filter(i -> !Double.isNaN(waits[i]))
            .mapToObj(
                i ->
                    new Spot(
                        new Queue(nodes.get(i).id, null),
                        nodes.get(i).name,
                        null,
                        busy[i],
                        waits[i],
                        cached[i]))
            .toList(),
        json.objects("worst").stream().map(QueueRecord.Worst::read).toList());
  }

  private static double[] column(JsonObject json, String field, List<Node> nodes) {
    double[] figures =
        Arrays.stream(json.numbers(field))
            .map(figure -> figure < 0 ? Double.NaN : figure)
            .toArray();
    if (figures.length != nodes.size()) {
      throw json.invalid(field, "must have a number for each node");
    }
    return figures;
  }

  private void write(String name, List<QueueRecord> records) {
    List<Node> nodes =
        records.stream()
            .flatMap(each -> each.nodes().stream())
            .map(QueueHistory::nodeOf)
            .distinct()
            .sorted(Comparator.comparing(Node::name))
            .toList();
    file(name)
        .write(
            JsonFields.of("nodes", nodes)
                .putEach(
                    "records",
                    records,
                    each -> {
                      Map<Node, Spot> spots = Maps.uniqueIndex(each.nodes(), QueueHistory::nodeOf);
                      Function<ToDoubleFunction<Spot>, List<Double>> column =
                          figure ->
                              nodes.stream()
                                  .map(spots::get)
                                  .map(
                                      spot ->
                                          spot == null || Double.isNaN(figure.applyAsDouble(spot))
                                              ? NOT_KNOWN
                                              : Math.rint(100 * figure.applyAsDouble(spot)) / 100)
                                  .toList();
                      return JsonFields.of("start", each.start())
                          .put("end", each.end())
                          .put("utilisation", column.apply(Spot::utilisation))
                          .put("waitMillis", column.apply(Spot::waitMillis))
                          .put("cachedShare", column.apply(Spot::cachedShare))
                          .putEach("worst", each.worst(), QueueRecord.Worst::toJson);
                    }));
  }

  private static Node nodeOf(Spot spot) {
    return new Node(spot.queue().node(), spot.nodeName());
  }
}
