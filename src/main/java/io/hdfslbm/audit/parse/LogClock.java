package io.hdfslbm.audit.parse;

import io.hdfslbm.config.Keys;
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
    return new LogClock(settings.get(Keys.LOG_TIME_ZONE), settings.get(Keys.LOG_DATE_ORDER));
  }
}
