package io.hdfslbm.report;

import com.google.common.base.Joiner;
import com.google.common.collect.Iterables;
import io.hdfslbm.LbmException;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.history.QueueHistory;
import io.hdfslbm.history.QueueRecord;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.queue.Spot;
import io.hdfslbm.queue.Waiting;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Where readers waited around a past time, in the whole cluster or at one DataNode.
 *
 * @param node its id
 * @param records oldest first, and at least one
 */
public record PastReport(ZonedDateTime time, Optional<String> node, List<QueueRecord> records)
    implements Report {
  private static final Duration AROUND = Duration.ofMinutes(30);
  private static final DateTimeFormatter CLOCK =
      DateTimeFormatter.ofPattern("HH:mm:ss", Locale.ROOT);
  private static final int TEXT_QUEUES = 3;

  /**
   * It finds a node by its name at that time, since it may have left. Throws {@link LbmException}
   * if nothing was recorded of it.
   */
  public static PastReport of(QueueHistory history, ZonedDateTime time, Optional<String> name)
      throws IOException {
    List<QueueRecord> all = new ArrayList<>();
    history.forEach(time.toInstant().minus(AROUND), time.toInstant().plus(AROUND), all::add);
    Optional<String> id = name.map(given -> nodesOf(all).idsOf(Set.of(given)).get(given));
    if (all.isEmpty() || id.isPresent() != name.isPresent()) {
      throw LbmException.badInput(
          Units.format(
              "The history has nothing%s within %s of %s.",
              name.filter(any -> !all.isEmpty())
                  .map(each -> " on one DataNode called " + each)
                  .orElse(""),
              Units.duration(AROUND),
              time.toOffsetDateTime()),
          "A daemon keeps it for a week, also with --dry-run. It leaves out the nodes and times with too few reads to tell. \"hdfs-lbm report\" shows all that it has.");
    }
    return new PastReport(
        time,
        id,
        all.stream()
            .map(each -> id.map(each::of).orElse(each))
            .filter(each -> !each.nodes().isEmpty())
            .toList());
  }

  private static Nodes nodesOf(List<QueueRecord> records) {
    return Nodes.of(
        records.stream()
            .flatMap(each -> each.nodes().stream())
            .collect(
                Collectors.toMap(
                    spot -> spot.queue().node(),
                    spot ->
                        new NodeInfo(
                            spot.queue().node(),
                            spot.nodeName(),
                            spot.nodeName(),
                            "",
                            null,
                            NodeInfo.State.IN_SERVICE,
                            Map.of(),
                            1,
                            0,
                            List.of()),
                    (first, later) -> later))
            .values());
  }

  @Override
  public void printText(PrintWriter out) {
    QueueRecord nearest =
        Collections.min(
            records,
            Comparator.comparing(each -> Duration.between(each.middle(), time.toInstant()).abs()));
    out.println(
        Units.format(
            "This is the hour around %s. %s", time.toOffsetDateTime(), sentenceOn(nearest)));
    printCauses(nearest, out);
    QueueRecord peak =
        Collections.max(records, Comparator.comparingDouble(each -> longestIn(each).waitMillis()));
    if (!peak.equals(nearest) && !peak.worst().isEmpty()) {
      out.println("It was worse at another time. " + sentenceOn(peak));
      printCauses(peak, out);
    }
    Table table = new Table("from", "to", ">wait", ">busy", ">cached", "queue");
    for (QueueRecord each : records) {
      Spot spot = longestIn(each);
      table.add(
          clock(each.start()),
          clock(each.end()),
          Waiting.millis(spot.waitMillis()),
          percent(spot.utilisation()),
          percent(spot.cachedShare()),
          spot.name());
    }
    out.println();
    table.print(out);
  }

  private String sentenceOn(QueueRecord record) {
    Spot spot = longestIn(record);
    return Units.format(
        "From %s to %s, %s %s at %s, which was %s busy.",
        clock(record.start()),
        clock(record.end()),
        node.isPresent() ? "a read waited" : "the longest wait was",
        Waiting.millis(spot.waitMillis()),
        spot.name(),
        percent(spot.utilisation()));
  }

  private static void printCauses(QueueRecord record, PrintWriter out) {
    for (QueueRecord.Worst queue : Iterables.limit(record.worst(), TEXT_QUEUES)) {
      out.println(
          "  " + queue.spot().name() + ", " + Waiting.millis(queue.spot().waitMillis()) + ":");
      if (queue.tables().isEmpty()) {
        out.println(
            "    Its tables and users are not known. The daemon adds them with the next regular round that has the log of that time.");
      } else {
        out.println("    tables: " + Joiner.on(", ").join(queue.tables()));
        out.println(
            "    users:  "
                + (queue.users().isEmpty() ? "none known" : Joiner.on(", ").join(queue.users())));
      }
    }
  }

  private static Spot longestIn(QueueRecord record) {
    return record.worst().stream()
        .map(QueueRecord.Worst::spot)
        .findFirst()
        .orElseGet(() -> Collections.min(record.nodes(), Spot.LONGEST_FIRST));
  }

  private String clock(Instant instant) {
    return CLOCK.format(instant.atZone(time.getZone()));
  }

  private static String percent(double share) {
    return Double.isNaN(share) ? "" : Units.format("%.0f%%", 100 * share);
  }

  @Override
  public JsonFields toJson() {
    return JsonFields.of("time", time.toInstant())
        .put("node", node)
        .putEach(
            "records",
            records,
            each ->
                JsonFields.of("start", each.start())
                    .put("end", each.end())
                    .putEach("nodes", each.nodes(), Spot::toJson)
                    .putEach("worst", each.worst(), QueueRecord.Worst::toJson));
  }
}
