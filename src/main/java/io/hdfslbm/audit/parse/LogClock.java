package io.hdfslbm.audit.parse;

import io.hdfslbm.config.Settings;
import java.time.ZoneId;

/**
 * How to read the stamps that do not speak for themselves.
 *
 * @param zone of a stamp that names none
 * @param dateOrder of a date such as 01/02/2026: {@code dmy}, {@code mdy}, or {@code auto} to
 *     refuse it
 */
public record LogClock(ZoneId zone, String dateOrder) {
  public static LogClock from(Settings settings) {
    return new LogClock(
        settings.get(Settings.LOG_TIME_ZONE), settings.get(Settings.LOG_DATE_ORDER));
  }

  public static LogClock in(ZoneId zone) {
    return new LogClock(zone, Settings.LOG_DATE_ORDER.defaultValue());
  }
}
