package io.hdfslbm.policy;

import org.jspecify.annotations.Nullable;

/** What one look at the profile file found. Immutable. */
final class ProfileState {
  /** The {@code ProfileState} tag of the metrics. */
  enum Kind {
    NOT_LOADED,
    USABLE,
    MISSING,
    OLD,
    CORRUPT,
    OVERSIZED,
    NEWER,
    UNREADABLE
  }

  static final ProfileState NOT_LOADED = without(Kind.NOT_LOADED, "nothing has been placed yet");

  final Kind kind;
  final String detail;
  final @Nullable Forecast forecast;

  /** Of the file that was read, or -1. */
  final long modifiedMillis;

  ProfileState(Kind kind, String detail, @Nullable Forecast forecast, long modifiedMillis) {
    this.kind = kind;
    this.detail = detail;
    this.forecast = forecast;
    this.modifiedMillis = modifiedMillis;
  }

  static ProfileState without(Kind kind, String detail) {
    return new ProfileState(kind, detail, null, -1);
  }
}
