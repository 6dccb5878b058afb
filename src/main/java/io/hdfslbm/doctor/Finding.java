package io.hdfslbm.doctor;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.hdfslbm.LbmException;
import java.util.Locale;

/**
 * What one check found.
 *
 * @param fix empty only if all is well
 */
public record Finding(
    String check,
    Level level,
    String detail,
    @JsonInclude(JsonInclude.Include.NON_EMPTY) String fix) {
  /** How much it matters. */
  public enum Level {
    OK,
    /** hdfs-lbm works, but not as well as it could; or the check could not be made. */
    WARNING,
    /** No round can do its job, or data is at risk. */
    PROBLEM;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  static Finding ok(String check, String detail) {
    return new Finding(check, Level.OK, detail, "");
  }

  static Finding warning(String check, String detail, String fix) {
    return new Finding(check, Level.WARNING, detail, fix);
  }

  static Finding problem(String check, String detail, String fix) {
    return new Finding(check, Level.PROBLEM, detail, fix);
  }

  static Finding of(String check, Level level, LbmException failure) {
    return new Finding(check, level, failure.problem(), failure.remedy());
  }
}
