package io.hdfslbm.audit.parse;

import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Parses what a NameNode or DataNode logged, whatever has become of the tabs between its fields.
 */
final class MessageParser {
  /** A tab; as syslog, an editor or a careless exporter spells one; or spaces. */
  private static final Pattern BEFORE_UGI =
      Pattern.compile("allowed=(true|false)(\t|#011|\\\\t|\\\\011|\\^I| {1,64})ugi=");

  private static final Pattern REPEATED =
      Pattern.compile("message repeated ([1-9]\\d{0,8}) times: \\[");

  /** log4j's asynchronous appender puts this before one of the events that it dropped. */
  private static final Pattern DROPPED =
      Pattern.compile("Discarded (\\d{1,12}) messages due to (a )?full event buffer");

  private final Timestamps timestamps;
  private boolean sawUnstamped;

  MessageParser(Timestamps timestamps) {
    this.timestamps = timestamps;
  }

  /**
   * Returns null if this is no whole message.
   *
   * @param otherwise its time if it has no stamp of its own, or {@link Timestamps#NONE}
   */
  @Nullable AuditEvent parse(String text, long otherwise) {
    int trace = text.indexOf(ClientTrace.START);
    if (trace >= 0 && text.contains(", op: ") && !text.contains("ugi=")) {
      long time = timeOf(text.substring(0, trace), otherwise);
      return time == Timestamps.NONE ? null : ClientTrace.parse(time, text.substring(trace));
    }
    Matcher start = BEFORE_UGI.matcher(text);
    if (!text.contains("cmd=") || !start.find()) {
      return null;
    }
    String tab = start.group(2);

    // Tab stops give each field another number of spaces.
    String gap = tab.startsWith(" ") && !isEverywhere(tab, text) ? " " : tab;
    int cmd = text.indexOf(gap + "cmd=", start.end());
    int src = cmd < 0 ? -1 : text.indexOf(gap + "src=", cmd);
    int dst = src < 0 ? -1 : destinationField(text, gap, src);
    // A second ugi means that two lines ran together.
    if (dst < 0 || BEFORE_UGI.matcher(text).find(start.end())) {
      return null;
    }
    long time = timeOf(text.substring(0, start.start()), otherwise);
    if (time == Timestamps.NONE) {
      return null;
    }
    Matcher dropped = DROPPED.matcher(text).region(0, start.start());
    if (dropped.find()) {
      return AuditEvent.dropped(time, Long.parseLong(dropped.group(1)));
    }
    int ip = text.indexOf(gap + "ip=", start.end());
    int perm = text.indexOf(gap + "perm=", dst);
    int name = gap.length() + "cmd=".length();
    UnaryOperator<String> trim = value -> gap.equals(" ") ? value.stripTrailing() : value;
    Matcher repeated = REPEATED.matcher(text).region(0, start.start());
    AuditEvent event =
        new AuditFields(
                !"false".equals(start.group(1)),
                text.substring(start.end(), ip < 0 || ip > cmd ? cmd : ip).strip(),
                ip < 0 || ip > cmd
                    ? ""
                    : text.substring(ip + gap.length() + "ip=".length(), cmd).strip(),
                text.substring(cmd + name, src).strip(),
                AuditFields.unescape(trim.apply(text.substring(src + name, dst))),
                // Without a field after it, the destination may have been cut short.
                perm < 0
                    ? null
                    : AuditFields.unescape(trim.apply(text.substring(dst + name, perm))),
                perm >= 0 && text.indexOf(gap + "proto=webhdfs", perm) >= 0)
            .at(time);
    return event != null && repeated.find()
        ? event.times(Long.parseLong(repeated.group(1)))
        : event;
  }

  long stampOf(String prefix) {
    return timestamps.parse(prefix);
  }

  boolean sawUnstamped() {
    return sawUnstamped;
  }

  private static boolean isEverywhere(String spaces, String text) {
    return Stream.of("ip=", "cmd=", "src=", "perm=")
            .allMatch(name -> text.contains(spaces + name) && !text.contains(" " + spaces + name))
        && text.contains(spaces + "dst=");
  }

  /** Where spaces stand for tabs, a path can hold " dst=" itself. */
  private static int destinationField(String text, String gap, int from) {
    int none = text.indexOf(gap + "dst=null" + gap, from);
    return none >= 0 ? none : text.indexOf(gap + "dst=", from);
  }

  private long timeOf(String prefix, long otherwise) {
    long stamp = prefix.isBlank() ? Timestamps.NONE : stampOf(prefix);
    long time = stamp == Timestamps.NONE ? otherwise : stamp;
    sawUnstamped |= time == Timestamps.NONE;
    return time;
  }
}
