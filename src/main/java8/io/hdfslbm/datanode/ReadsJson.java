package io.hdfslbm.datanode;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.IOException;
import java.io.StringWriter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes the plugin's answers. docs/formats.md describes them. */
final class ReadsJson {
  private static final JsonFactory JSON = new JsonFactory();

  private ReadsJson() {}

  static String ofDisks(ReadCounter counter) throws IOException {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = JSON.createGenerator(text)) {
      out.writeStartArray();
      for (Tally disk : counter.disks()) {
        out.writeStartObject();
        out.writeStringField("volume", disk.volume);
        out.writeNumberField("reads", disk.reads);
        out.writeNumberField("bytes", disk.bytes);
        out.writeNumberField("micros", TimeUnit.NANOSECONDS.toMicros(disk.nanos));
        out.writeNumberField("misses", disk.misses);
        out.writeEndObject();
      }
      out.writeEndArray();
    }
    return text.toString();
  }

  /** Times are ages, so that the DataNode's clock need not be right. */
  static String ofBlocks(ReadCounter counter, long millis, int mostBlocks, @Nullable String pool)
      throws IOException {
    List<SlotHistory.Slot> slots = counter.slotsSince(counter.now() - millis);
    long now = slots.get(slots.size() - 1).end;
    StringWriter text = new StringWriter();
    try (JsonGenerator out = JSON.createGenerator(text)) {
      out.writeStartObject();
      out.writeNumberField("version", ReadsBean.FORMAT);
      out.writeStringField("node", counter.node());
      out.writeNumberField("coveredMillis", Math.min(millis, now - SlotHistory.start(now)));
      out.writeArrayFieldStart("slots");
      for (SlotHistory.Slot slot : slots) {
        out.writeNumber(now - slot.start);
        out.writeNumber(now - slot.end);
      }
      out.writeEndArray();
      out.writeArrayFieldStart("rows");
      for (Map.Entry<Tally, SortedMap<Integer, Tally>> row :
          rows(slots, mostBlocks, pool).entrySet()) {
        write(out, row.getKey(), row.getValue());
      }
      out.writeEndArray();
      out.writeEndObject();
    }
    return text.toString();
  }

  /**
   * For each named block, and each disk's remainder, its reads by slot. The blocks that could move
   * come first.
   */
  private static Map<Tally, SortedMap<Integer, Tally>> rows(
      List<SlotHistory.Slot> slots, int mostBlocks, @Nullable String pool) {
    Map<Tally, Tally> sums = new HashMap<>();
    for (SlotHistory.Slot slot : slots) {
      slot.tallies.forEach(each -> HeavyBlocks.addTo(sums, each.blank(), each));
    }
    Set<Tally> named =
        sums.values().stream()
            .filter(each -> !each.isRest() && (pool == null || pool.equals(each.pool)))
            .sorted(
                Comparator.comparing(Tally::isStriped)
                    .thenComparingLong(each -> each.cost)
                    .reversed())
            .limit(mostBlocks)
            .collect(Collectors.toSet());
    Map<Tally, SortedMap<Integer, Tally>> rows = new LinkedHashMap<>();
    for (int slot = 0; slot < slots.size(); slot++) {
      for (Tally each : slots.get(slot).tallies) {
        Tally key = named.contains(each) ? each : Tally.restOf(each.volume);
        rows.computeIfAbsent(key, any -> new TreeMap<>())
            .computeIfAbsent(slot, any -> key.blank())
            .add(each);
      }
    }
    return rows;
  }

  private static void write(JsonGenerator out, Tally key, SortedMap<Integer, Tally> bySlot)
      throws IOException {
    out.writeStartObject();
    out.writeStringField("pool", key.pool);
    out.writeNumberField("block", key.block);
    out.writeStringField("volume", key.volume);
    out.writeArrayFieldStart("counts");
    for (Map.Entry<Integer, Tally> slot : bySlot.entrySet()) {
      out.writeNumber(slot.getKey());
      out.writeNumber(slot.getValue().reads);
      out.writeNumber(slot.getValue().bytes);
      out.writeNumber(TimeUnit.NANOSECONDS.toMicros(slot.getValue().nanos));
    }
    out.writeEndArray();
    out.writeArrayFieldStart("misses");
    for (Tally slot : bySlot.values()) {
      out.writeNumber(slot.misses);
      out.writeNumber(TimeUnit.NANOSECONDS.toMicros(slot.missNanos));
    }
    out.writeEndArray();
    out.writeEndObject();
  }
}
