package io.hdfslbm.audit.parse;

import com.google.common.base.CharMatcher;
import java.util.Collection;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Turns the lines of one log into events. Each line shows its own form, so forms may be mixed, and
 * reading may start between any two events.
 */
public final class LineParser {
  private static final CharMatcher ZEROS = CharMatcher.is('\0');

  private final ApacheLayout apache;
  private final MessageParser messages;
  private final XmlLayout xml;
  private final JsonObjects objects = new JsonObjects();
  private final JsonLayout json;

  public LineParser(Timestamps timestamps) {
    apache = new ApacheLayout(timestamps);
    messages = new MessageParser(timestamps);
    xml = new XmlLayout(messages, timestamps);
    json = new JsonLayout(messages, timestamps, new Resends());
  }

  /** The event of a line in Apache's layout, or null if {@link #parseOther} must look at it. */
  public @Nullable AuditEvent parseUsual(LineReader line) {
    return line.isTooLong() || objects.isOpen() ? null : apache.parse(line);
  }

  /** Adds the line's events, of which it may have none. Returns whether it could be read. */
  public boolean parseOther(LineReader line, Collection<AuditEvent> events) {
    if (line.isTooLong()) {
      objects.abandon();
      return false;
    }
    if (line.isBlank()) {
      return true;
    }
    // Files that were joined have their byte-order marks in the middle.
    String whole = ZEROS.trimFrom(line.text().replace("\uFEFF", ""));
    // A crash leaves zeros in the middle of a line, and a tar archive puts them before the first.
    String text = whole.substring(whole.lastIndexOf('\0') + 1);
    boolean cutShort = objects.isOpen() && !objects.isContinuedBy(text) && objects.abandon();
    int before = events.size();
    // A line's first characters can mislead, but an audit line within it cannot.
    boolean read =
        parse(text, events)
            || (events.size() == before
                && text.contains("\tcmd=")
                && add(messages.parse(unquoted(text), Timestamps.NONE), events));
    return read && !cutShort && text.length() == whole.length();
  }

  /** Whether an event has begun on an earlier line. */
  public boolean isMidEvent() {
    return objects.isOpen() || xml.isOpen();
  }

  /** Whether a line was an audit line in all but its timestamp. */
  public boolean sawUnstamped() {
    return messages.sawUnstamped();
  }

  private boolean parse(String text, Collection<AuditEvent> events) {
    if (objects.isOpen() || JsonObjects.isJson(text)) {
      return objects.scan(text, object -> events.addAll(json.parse(object, Timestamps.NONE)));
    }
    if (XmlLayout.isMarkup(text)) {
      return xml.parse(text, event -> add(event, events));
    }
    if (text.indexOf(HiveExport.SEPARATOR) >= 0) {
      return add(HiveExport.parse(text), events);
    }
    // JSON behind a prefix, as syslog or Ranger's log4j appender leaves it.
    int brace = text.indexOf("{\"");
    if (brace > 0 && text.lastIndexOf("cmd=", brace) < 0) {
      return events.addAll(
          json.parse(text.substring(brace), messages.stampOf(text.substring(0, brace))));
    }
    return add(messages.parse(unquoted(text), Timestamps.NONE), events);
  }

  /**
   * A message within quotes is a JSON string if its tabs are escaped, and else a cell of a CSV
   * file.
   */
  private static String unquoted(String text) {
    int quote = text.lastIndexOf('"', text.indexOf("allowed="));
    boolean quoted =
        quote >= 0 && text.substring(0, quote).chars().filter(c -> c == '"').count() % 2 == 0;
    if (!quoted) {
      return text;
    }
    return text.contains("\\tugi=")
        ? Objects.requireNonNullElse(AuditFields.unescape(text), "")
        : text.replace("\"\"", "\"");
  }

  private static boolean add(@Nullable AuditEvent event, Collection<AuditEvent> events) {
    return event != null && events.add(event);
  }
}
