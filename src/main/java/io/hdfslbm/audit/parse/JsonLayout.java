package io.hdfslbm.audit.parse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.google.common.base.Suppliers;
import com.google.common.collect.Iterables;
import com.google.common.collect.Iterators;
import io.hdfslbm.Units;
import io.hdfslbm.audit.parse.AuditEvent.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An event as a JSON object: Ranger's, a log line in an envelope, or one split into its fields. */
record JsonLayout(MessageParser messages, Timestamps timestamps, Resends resends) {
  /** Made on first use: it takes longer to start than a small log takes to read. */
  private static final Supplier<ObjectMapper> MAPPER =
      Suppliers.memoize(
          () -> JsonMapper.builder().enable(JsonReadFeature.ALLOW_UNESCAPED_CONTROL_CHARS).build());

  private static final List<String> TIMES =
      List.of(
          "evtTime",
          "@timestamp",
          "timestamp",
          "timeMillis",
          "time",
          "ts",
          "date",
          "_time",
          "timeUnixNano",
          "__REALTIME_TIMESTAMP");
  private static final Pattern MAY_BE_TIME = Pattern.compile("(?i)time|date");
  private static final Pattern USER = Pattern.compile("(?i)ugi|user[_.-]?(name)?|principal");
  private static final int RANGERS_HDFS = 1;
  private static final Set<String> RANGERS_READS = Set.of("read", "open", "getblocklocations");
  private static final long MOST_EVENTS = 1_000_000_000;

  /** Converting a number of a million digits would take minutes. */
  private static final Pattern HUGE_NUMBER = Pattern.compile("[:,\\[]\\s*+-?[\\d.]{100}");

  /**
   * Returns no event if it is none of these.
   *
   * @param otherwise its time if it has none of its own, or {@link Timestamps#NONE}
   */
  List<AuditEvent> parse(String text, long otherwise) {
    try {
      return HUGE_NUMBER.matcher(text).find()
              || !new JsonObjects().scan(text.strip(), whole -> true)
          ? List.of()
          : eventsIn(MAPPER.get().readTree(text), otherwise);
    } catch (JsonProcessingException e) {
      return List.of();
    }
  }

  private List<AuditEvent> eventsIn(JsonNode node, long millis) {
    if (node.isObject()) {
      List<AuditEvent> events = fromObject(node, timeOf(node, millis));
      return resends.isRepeat(node, events)
          ? List.of(AuditEvent.other(events.get(0).epochMillis()))
          : events;
    }
    if (node.isArray()) {
      return fromArray(node, millis);
    }
    // Each level of JSON in a string doubles its backslashes, so this cannot go deep.
    return node.asText().startsWith("{\"")
        ? parse(node.asText(), millis)
        : listOf(messages.parse(node.asText().stripTrailing(), millis));
  }

  /** A shipper that parses a line may keep a part of it beside the whole. That is one event. */
  private List<AuditEvent> fromArray(JsonNode array, long millis) {
    List<Map.Entry<AuditEvent, String>> found = new ArrayList<>();
    Map<AuditEvent, String> longest = new HashMap<>();
    for (JsonNode element : array) {
      for (AuditEvent event : eventsIn(element, millis)) {
        found.add(Map.entry(event, element.asText()));
        longest.merge(event.at(0), element.asText(), (a, b) -> a.length() >= b.length() ? a : b);
      }
    }
    return found.stream()
        .filter(each -> !isPartOf(each.getValue(), longest.getOrDefault(each.getKey().at(0), "")))
        .map(Map.Entry::getKey)
        .toList();
  }

  private static boolean isPartOf(String text, String whole) {
    return !text.isEmpty() && whole.length() > text.length() && whole.contains(text);
  }

  /**
   * Only the first field with events counts, since shippers often keep a copy of the message. An
   * audit line says more than the fields beside it. A path is never one, whatever it is called.
   */
  private List<AuditEvent> fromObject(JsonNode object, long millis) {
    boolean stamped = millis != Timestamps.NONE;
    for (JsonNode field : object) {
      List<AuditEvent> events =
          field.asText().startsWith("/") ? List.of() : eventsIn(field, millis);
      if (!events.isEmpty()) {
        return stamped && isStampedAsWritten(object)
            ? events.stream().map(event -> event.at(millis)).toList()
            : events;
      }
    }
    if (object.path("resource").isTextual() && object.has("result")) {
      return listOf(stamped ? fromRanger(object, millis) : null);
    }
    return listOf(
        stamped && object.has("cmd") && object.has("src") ? fromFields(object, millis) : null);
  }

  /**
   * Docker and journald stamp a line as it is written, and name the zone, which log4j does not. A
   * shipper stamps a line when it gets to it, which may be hours later.
   */
  private static boolean isStampedAsWritten(JsonNode object) {
    return object.has("__REALTIME_TIMESTAMP")
        || (object.has("time")
            && (object.has("stream") || object.path("log").asText().endsWith("\n")));
  }

  private static List<AuditEvent> listOf(@Nullable AuditEvent event) {
    return event == null ? List.of() : List.of(event);
  }

  private long timeOf(JsonNode object, long otherwise) {
    JsonNode instant = object.path("instant");
    if (instant.has("epochSecond")) {
      return timestamps.parse(
          Units.format(
              "%d.%09d",
              instant.get("epochSecond").asLong(), instant.path("nanoOfSecond").asLong()));
    }
    Iterable<String> others =
        Iterables.filter(
            object::fieldNames,
            name -> otherwise == Timestamps.NONE && MAY_BE_TIME.matcher(name).find());
    for (String name : Iterables.concat(TIMES, others)) {
      JsonNode field = object.path(name);
      long millis =
          field.isMissingNode()
              ? Timestamps.NONE
              : timestamps.parse(
                  field.isFloatingPointNumber()
                      ? Units.format("%.3f", field.doubleValue())
                      : field.asText());
      if (millis != Timestamps.NONE) {
        return millis;
      }
    }
    return otherwise;
  }

  /** Ranger logs permission checks, which do not say what was renamed or deleted. */
  private static @Nullable AuditEvent fromRanger(JsonNode object, long millis) {
    // Its versions differ in which of the two has the permission, and which the call.
    boolean isRead =
        Stream.of(object.path("access").asText(), object.path("action").asText("read"))
            .allMatch(name -> RANGERS_READS.contains(name.toLowerCase(Locale.ROOT)));
    long count = object.path("event_count").asLong(1);
    if (object.path("repoType").asInt(RANGERS_HDFS) != RANGERS_HDFS
        || object.get("result").asInt() != 1
        || !isRead) {
      return AuditEvent.other(millis);
    }
    String path = object.get("resource").asText();
    // Ranger leaves the count at 0 where it does not sum events up.
    return path.startsWith("/") && count >= 0 && count <= MOST_EVENTS
        ? new AuditEvent(
            millis,
            Kind.PERMITTED_READ,
            object.path("reqUser").asText(),
            object.path("cliIP").asText().hashCode(),
            path,
            "",
            Math.max(1, count),
            null)
        : null;
  }

  private static @Nullable AuditEvent fromFields(JsonNode object, long millis) {
    return new AuditFields(
            object.path("allowed").asText("true").equalsIgnoreCase("true"),
            userOf(object),
            object.path("ip").asText(),
            object.get("cmd").asText(),
            AuditFields.unescape(object.get("src").asText()),
            AuditFields.unescape(object.path("dst").asText()),
            object.path("proto").asText().equals("webhdfs"))
        .at(millis);
  }

  private static String userOf(JsonNode object) {
    JsonNode user =
        object.path(
            object.has("ugi")
                ? "ugi"
                : Iterators.find(object.fieldNames(), name -> USER.matcher(name).matches(), ""));
    return (user.isObject() ? user.path("name") : user).asText("");
  }
}
