package io.hdfslbm.audit.parse;

import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.text.StringEscapeUtils;
import org.jspecify.annotations.Nullable;

/**
 * The XML layouts of log4j 1 and 2. Such a log is no document, and may start or end anywhere, so it
 * is read by its lines. Nothing in it is ever fetched or expanded.
 */
final class XmlLayout {
  private static final Pattern MARKUP = Pattern.compile("\\s*<[?/!]?[A-Za-z\\[]");
  private static final Pattern PART =
      Pattern.compile(
          " (?:timestamp|timeMillis)=\"(?<stamp>[^\"]{1,64})\""
              + "| epochSecond=\"(?<second>\\d{1,11})\" nanoOfSecond=\"(?<nano>\\d{1,9})\""
              + "|<(?<tag>log4j:message|[Mm]essage)>");

  private final MessageParser messages;
  private final Timestamps timestamps;
  private long millis = Timestamps.NONE;

  XmlLayout(MessageParser messages, Timestamps timestamps) {
    this.messages = messages;
    this.timestamps = timestamps;
  }

  static boolean isMarkup(String line) {
    return MARKUP.matcher(line).lookingAt();
  }

  /** Whether an event's time has been seen, and its message has not. */
  boolean isOpen() {
    return millis != Timestamps.NONE;
  }

  /** Hands over the event of each message, or null. Returns whether all were taken. */
  boolean parse(String line, Predicate<@Nullable AuditEvent> events) {
    boolean good = true;
    Matcher part = PART.matcher(line);
    for (int from = 0; part.find(from); ) {
      from = part.end();
      if (part.group("stamp") != null) {
        millis = timestamps.parse(part.group("stamp"));
      } else if (part.group("second") != null) {
        millis =
            1000 * Long.parseLong(part.group("second"))
                + Long.parseLong(part.group("nano")) / 1_000_000;
      } else {
        boolean cdata = line.startsWith("<![CDATA[", from);
        int end = line.indexOf((cdata ? "]]>" : "") + "</" + part.group("tag") + ">", from);
        good &=
            end >= 0
                && events.test(
                    messages.parse(
                        cdata
                            ? fromCdata(line.substring(from, end))
                            : fromEntities(line.substring(from, end)),
                        millis));
        millis = Timestamps.NONE;
        from = end < 0 ? line.length() : end;
      }
    }
    return good;
  }

  private static String fromCdata(String text) {
    return text.substring("<![CDATA[".length())
        .replace("]]>]]&gt;<![CDATA[", "]]>")
        .replace("]]]]><![CDATA[>", "]]>");
  }

  private static String fromEntities(String text) {
    try {
      return StringEscapeUtils.unescapeXml(text);
    } catch (IllegalArgumentException noSuchCharacter) {
      return "";
    }
  }
}
