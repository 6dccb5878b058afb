package io.hdfslbm.config;

import io.hdfslbm.LbmException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** The values of the {@link Keys} for one command. */
public final class Settings {
  private final Map<String, String> values;

  /** Takes values by key, and refuses a bad one now, before any work is done. */
  public Settings(Map<String, String> values) {
    this.values = Map.copyOf(values);
    Keys.ALL.forEach(this::get);
  }

  public static Settings defaults() {
    return new Settings(Map.of());
  }

  public Settings with(Setting<?> setting, String value) {
    Map<String, String> changed = new HashMap<>(values);
    changed.put(setting.key(), value);
    return new Settings(changed);
  }

  public <T> T get(Setting<T> setting) {
    String text = values.getOrDefault(setting.key(), defaultOf(setting)).strip();
    try {
      return setting.parser().apply(text);
    } catch (IllegalArgumentException e) {
      throw LbmException.badInput(
          "\"" + text + "\" is not a valid " + setting + ".", "Give " + e.getMessage() + ".");
    }
  }

  private String defaultOf(Setting<?> setting) {
    return setting.equals(Keys.WINDOW) && !get(Keys.HOURS).areAllDay()
        ? "1d"
        : setting.defaultValue();
  }

  public boolean isSet(Setting<?> setting) {
    return values.containsKey(setting.key());
  }

  /** Keys that were set but mean nothing to this release, most likely typing errors. */
  public List<String> unknownKeys() {
    Set<String> unknown = new TreeSet<>(values.keySet());
    Keys.ALL.forEach(setting -> unknown.remove(setting.key()));
    return List.copyOf(unknown);
  }
}
