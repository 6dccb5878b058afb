package io.hdfslbm.queue;

import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.io.JsonFields;
import io.hdfslbm.io.JsonObject;
import io.hdfslbm.load.Queue;
import java.util.Comparator;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One queue, or all of a node together, and how its readers fare.
 *
 * @param disk its folder, or else its storage id. It is null unless this is one disk of several.
 * @param cachedShare NaN if it is not known
 */
public record Spot(
    Queue queue,
    String nodeName,
    @Nullable String disk,
    double utilisation,
    double waitMillis,
    double cachedShare) {
  public static final Comparator<Spot> LONGEST_FIRST =
      Comparator.comparingDouble(Spot::waitMillis).reversed().thenComparing(Spot::name);

  static Spot of(Queue queue, NodeInfo node, Waits.Level level, double cachedShare) {
    return new Spot(
        queue,
        node.name(),
        node.nameOfDisk(queue.volume()).orElse(null),
        level.utilisation(),
        level.waitMillis(),
        cachedShare);
  }

  public static Spot read(JsonObject json) {
    String disk = json.textOrNull("disk");
    String name = json.text("name");
    return new Spot(
        new Queue(json.text("node"), json.textOrNull("volume")),
        disk == null ? name : name.replace(" " + disk, ""),
        disk,
        json.number("utilisation"),
        json.number("waitMillis"),
        json.has("cachedShare") ? json.number("cachedShare") : Double.NaN);
  }

  public String name() {
    return disk == null ? nodeName : nodeName + " " + disk;
  }

  public JsonFields toJson() {
    return JsonFields.of("node", queue.node())
        .put("volume", queue.volume())
        .put("name", name())
        .put("disk", disk)
        .putAll(figuresToJson(Optional.of(this)));
  }

  public static JsonFields figuresToJson(Optional<Spot> spot) {
    return JsonFields.of("utilisation", spot.map(Spot::utilisation))
        .put("waitMillis", spot.map(Spot::waitMillis))
        .put("cachedShare", spot.map(Spot::cachedShare).filter(share -> !share.isNaN()));
  }
}
